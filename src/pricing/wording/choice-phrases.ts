import type { Translations } from "./languages.js";

/** The labels of choices and of headlines, by their English text. The translations are model-written. */
export const CHOICE_PHRASES = {
  // The usual rating factors
  Male: { es: "Hombre", fr: "Homme", de: "Männlich", ru: "Мужской" },
  Female: { es: "Mujer", fr: "Femme", de: "Weiblich", ru: "Женский" },
  Smoker: { es: "Fumador", fr: "Fumeur", de: "Raucher", ru: "Курящий" },
  "Non-smoker": { es: "No fumador", fr: "Non-fumeur", de: "Nichtraucher", ru: "Некурящий" },
  Yes: { es: "Sí", fr: "Oui", de: "Ja", ru: "Да" },
  No: { es: "No", fr: "Non", de: "Nein", ru: "Нет" },

  // Dividends
  "Paid in cash": { es: "Pago en efectivo", fr: "Versement en espèces", de: "Barauszahlung", ru: "Выплата деньгами" },
  "Left to earn interest": {
    es: "Acumulación con intereses",
    fr: "Capitalisation avec intérêts",
    de: "Verzinsliche Ansammlung",
    ru: "Накопление с процентами",
  },
  "Used to buy more cover": {
    es: "Aumento del capital asegurado",
    fr: "Augmentation du capital assuré",
    de: "Erhöhung der Versicherungssumme",
    ru: "Увеличение страховой суммы",
  },

  // Payment
  Yearly: { es: "Anual", fr: "Annuelle", de: "Jährlich", ru: "Ежегодно" },
  "Half-yearly": { es: "Semestral", fr: "Semestrielle", de: "Halbjährlich", ru: "Раз в полгода" },
  Quarterly: { es: "Trimestral", fr: "Trimestrielle", de: "Vierteljährlich", ru: "Ежеквартально" },
  Monthly: { es: "Mensual", fr: "Mensuelle", de: "Monatlich", ru: "Ежемесячно" },
  "{count} times a year": {
    es: "{count} veces al año",
    fr: "{count} fois par an",
    de: "{count}-mal im Jahr",
    ru: "Взносов в год: {count}",
  },
  "{whole}%": { es: "{whole} %", fr: "{whole}\u00a0%", de: "{whole} %", ru: "{whole} %" },
  "{whole}.{fraction}%": {
    es: "{whole},{fraction} %",
    fr: "{whole},{fraction}\u00a0%",
    de: "{whole},{fraction} %",
    ru: "{whole},{fraction} %",
  },
  "The filed factor": {
    es: "El factor de la nota técnica",
    fr: "Le coefficient du tarif",
    de: "Der Faktor laut Tarif",
    ru: "Коэффициент по тарифу",
  },
  "The exact annuity": {
    es: "La renta exacta",
    fr: "L’annuité exacte",
    de: "Der exakte Rentenbarwert",
    ru: "Точный аннуитет",
  },

  // Accident riders
  Death: { es: "Fallecimiento", fr: "Décès", de: "Tod", ru: "Смерть" },
  "Disability I": {
    es: "Invalidez del grupo I",
    fr: "Invalidité du groupe I",
    de: "Invalidität der Gruppe I",
    ru: "Инвалидность I группы",
  },
  "Disability II": {
    es: "Invalidez del grupo II",
    fr: "Invalidité du groupe II",
    de: "Invalidität der Gruppe II",
    ru: "Инвалидность II группы",
  },
  "Disability III": {
    es: "Invalidez del grupo III",
    fr: "Invalidité du groupe III",
    de: "Invalidität der Gruppe III",
    ru: "Инвалидность III группы",
  },
  Injury: { es: "Lesiones", fr: "Blessure", de: "Verletzung", ru: "Травма" },

  // Pension programmes
  "For life": { es: "Vitalicia", fr: "Viagère", de: "Lebenslang", ru: "Пожизненная" },
  "For life, with a guarantee": {
    es: "Vitalicia, con periodo garantizado",
    fr: "Viagère, avec annuités garanties",
    de: "Lebenslang, mit Garantiezeit",
    ru: "Пожизненная с гарантированным периодом",
  },
  "On two lives": { es: "Sobre dos cabezas", fr: "Sur deux têtes", de: "Auf zwei Leben", ru: "На две жизни" },
  Deferred: { es: "Diferida", fr: "Différée", de: "Aufgeschoben", ru: "Отсроченная" },
  "Deferred, on two lives": {
    es: "Diferida, sobre dos cabezas",
    fr: "Différée, sur deux têtes",
    de: "Aufgeschoben, auf zwei Leben",
    ru: "Отсроченная на две жизни",
  },
  "Every five years": { es: "Cada cinco años", fr: "Tous les cinq ans", de: "Alle fünf Jahre", ru: "Раз в пять лет" },

  // A fund's benefits
  "Deferred annuity": {
    es: "Renta diferida",
    fr: "Rente différée",
    de: "Aufgeschobene Rente",
    ru: "Отсроченная рента",
  },
  Invalidity: { es: "Invalidez", fr: "Invalidité", de: "Invalidität", ru: "Инвалидность" },
  "Active at retirement": {
    es: "En activo al jubilarse",
    fr: "En activité à la retraite",
    de: "Aktiv bei Renteneintritt",
    ru: "Трудоспособность при выходе на пенсию",
  },
  "Graded invalidity": {
    es: "Invalidez progresiva",
    fr: "Invalidité progressive",
    de: "Gestaffelte Invalidenrente",
    ru: "Возрастающая пенсия по инвалидности",
  },

  // Headlines
  "Single premium": { es: "Prima única", fr: "Prime unique", de: "Einmalbeitrag", ru: "Единовременный взнос" },
  "Yearly instalment": { es: "Prima anual", fr: "Prime annuelle", de: "Jahresbeitrag", ru: "Ежегодный взнос" },
  "Half-yearly instalment": {
    es: "Prima semestral",
    fr: "Prime semestrielle",
    de: "Halbjahresbeitrag",
    ru: "Полугодовой взнос",
  },
  "Quarterly instalment": {
    es: "Prima trimestral",
    fr: "Prime trimestrielle",
    de: "Vierteljahresbeitrag",
    ru: "Ежеквартальный взнос",
  },
  "Monthly instalment": { es: "Prima mensual", fr: "Prime mensuelle", de: "Monatsbeitrag", ru: "Ежемесячный взнос" },
  "Each instalment": {
    es: "Importe de cada pago",
    fr: "Montant de chaque versement",
    de: "Beitrag je Zahlung",
    ru: "Размер каждого взноса",
  },
  "Annual pension bought": {
    es: "Pensión anual adquirida",
    fr: "Pension annuelle acquise",
    de: "Erworbene Jahresrente",
    ru: "Приобретаемая годовая пенсия",
  },
} satisfies Record<string, Translations>;
