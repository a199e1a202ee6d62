import type { Translations } from "./languages.js";

/** The standard questions' labels and help, by their English text. The translations are model-written. */
export const QUESTION_PHRASES = {
  // Questions that several methods ask
  Sex: { es: "Sexo", fr: "Sexe", de: "Geschlecht", ru: "Пол" },
  "Age at entry": {
    es: "Edad de entrada",
    fr: "Âge à la souscription",
    de: "Eintrittsalter",
    ru: "Возраст при заключении договора",
  },
  "Sum insured": { es: "Capital asegurado", fr: "Capital assuré", de: "Versicherungssumme", ru: "Страховая сумма" },
  Budget: { es: "Presupuesto", fr: "Budget", de: "Budget", ru: "Бюджет" },
  Interest: { es: "Tipo de interés", fr: "Taux d’intérêt", de: "Rechnungszins", ru: "Норма доходности" },
  "The annual effective rate as a fraction: 0.03 for 3%.": {
    es: "El tipo efectivo anual en tanto por uno: 0.03 para el 3 %.",
    fr: "Le taux annuel effectif en nombre décimal\u00a0: 0.03 pour 3\u00a0%.",
    de: "Der effektive Jahreszins als Dezimalzahl: 0.03 für 3 %.",
    ru: "Эффективная годовая ставка в долях: 0.03 означает 3 %.",
  },
  "Years of premiums": {
    es: "Años de pago de primas",
    fr: "Durée de paiement des primes en années",
    de: "Beitragszahlungsdauer in Jahren",
    ru: "Срок уплаты взносов в годах",
  },
  "0 is a single premium.": {
    es: "0 significa prima única.",
    fr: "0 correspond à une prime unique.",
    de: "0 steht für einen Einmalbeitrag.",
    ru: "0 означает единовременный взнос.",
  },
  Paid: { es: "Forma de pago", fr: "Périodicité des primes", de: "Zahlweise", ru: "Периодичность взносов" },
  "Instalments a year.": {
    es: "Número de pagos al año.",
    fr: "Nombre de versements par an.",
    de: "Anzahl der Zahlungen im Jahr.",
    ru: "Число взносов в год.",
  },
  "Second life": {
    es: "Segundo asegurado",
    fr: "Second assuré",
    de: "Zweite versicherte Person",
    ru: "Второй застрахованный",
  },
  "{whose}: {label}": {
    es: "{whose}: {label}",
    fr: "{whose}\u00a0: {label}",
    de: "{whose}: {label}",
    ru: "{whose}: {label}",
  },

  // Plans
  "Date of birth": { es: "Fecha de nacimiento", fr: "Date de naissance", de: "Geburtsdatum", ru: "Дата рождения" },
  "In place of the age.": {
    es: "En lugar de la edad.",
    fr: "À la place de l’âge.",
    de: "Anstelle des Alters.",
    ru: "Вместо возраста.",
  },
  "Start date": { es: "Fecha de efecto", fr: "Date d’effet", de: "Versicherungsbeginn", ru: "Дата начала страхования" },
  "Left out, today.": {
    es: "Si no se indica, hoy.",
    fr: "Par défaut, aujourd’hui.",
    de: "Ohne Angabe gilt der heutige Tag.",
    ru: "По умолчанию — сегодня.",
  },
  "Amount a year": { es: "Importe anual", fr: "Montant annuel", de: "Jahresbetrag", ru: "Сумма в год" },
  Premium: { es: "Prima", fr: "Prime", de: "Beitrag", ru: "Взнос" },
  "The amount of each payment.": {
    es: "El importe de cada pago.",
    fr: "Le montant de chaque versement.",
    de: "Die Höhe jeder Zahlung.",
    ru: "Размер каждого платежа.",
  },
  Dividends: {
    es: "Participación en beneficios",
    fr: "Participation aux bénéfices",
    de: "Überschussanteile",
    ru: "Дивиденды",
  },
  "Term in years": {
    es: "Duración en años",
    fr: "Durée en années",
    de: "Laufzeit in Jahren",
    ru: "Срок страхования в годах",
  },
  "Left out, they run for life. 0 is a single premium.": {
    es: "Si no se indica, las primas se pagan de por vida. 0 significa prima única.",
    fr: "Par défaut, les primes sont payées à vie. 0 correspond à une prime unique.",
    de: "Ohne Angabe werden die Beiträge lebenslang gezahlt. 0 steht für einen Einmalbeitrag.",
    ru: "По умолчанию взносы уплачиваются пожизненно. 0 означает единовременный взнос.",
  },
  "Left out, they run for the whole term. 0 is a single premium.": {
    es: "Si no se indica, las primas se pagan durante toda la duración. 0 significa prima única.",
    fr: "Par défaut, les primes sont payées pendant toute la durée. 0 correspond à une prime unique.",
    de: "Ohne Angabe werden die Beiträge über die ganze Laufzeit gezahlt. 0 steht für einen Einmalbeitrag.",
    ru: "По умолчанию взносы уплачиваются весь срок. 0 означает единовременный взнос.",
  },
  Riders: {
    es: "Garantías complementarias",
    fr: "Garanties complémentaires",
    de: "Zusatzversicherungen",
    ru: "Дополнительные программы",
  },
  "The rider's own amount, if it is wanted.": {
    es: "El capital de esta garantía complementaria, si desea contratarla.",
    fr: "Le montant de cette garantie complémentaire, si vous la souhaitez.",
    de: "Die Summe dieser Zusatzversicherung, falls gewünscht.",
    ru: "Сумма по этой дополнительной программе, если она нужна.",
  },
  "Mortality factor": {
    es: "Factor de mortalidad",
    fr: "Coefficient de mortalité",
    de: "Sterblichkeitsfaktor",
    ru: "Коэффициент смертности",
  },
  "For a rated life: 1.5 is half as much again as the table.": {
    es: "Para un riesgo agravado: 1.5 es un 50 % más que la tabla.",
    fr: "Pour un risque aggravé\u00a0: 1.5 correspond à 50\u00a0% de plus que la table.",
    de: "Für ein erhöhtes Risiko: 1.5 liegt 50 % über der Tafel.",
    ru: "Для повышенного риска: 1.5 означает на 50 % выше таблицы.",
  },
  "Flat extra": { es: "Recargo fijo", fr: "Surprime fixe", de: "Fester Risikozuschlag", ru: "Фиксированная надбавка" },
  "Added to each year's rate of death: 0.005 is 5 per mille.": {
    es: "Se suma a la tasa de mortalidad de cada año: 0.005 es el 5 por mil.",
    fr: "S’ajoute au taux de mortalité de chaque année\u00a0: 0.005 correspond à 5 pour mille.",
    de: "Wird zur Sterbewahrscheinlichkeit jedes Jahres addiert: 0.005 sind 5 Promille.",
    ru: "Прибавляется к вероятности смерти каждого года: 0.005 означает 5 промилле.",
  },
  "Years of the flat extra": {
    es: "Años del recargo fijo",
    fr: "Durée de la surprime en années",
    de: "Dauer des Risikozuschlags in Jahren",
    ru: "Срок действия надбавки в годах",
  },
  "Left out, it never ends.": {
    es: "Si no se indica, se aplica siempre.",
    fr: "Par défaut, elle s’applique sans limite de durée.",
    de: "Ohne Angabe gilt er unbefristet.",
    ru: "По умолчанию действует бессрочно.",
  },

  // Whole life
  "A year.": { es: "Anual.", fr: "Par an.", de: "Pro Jahr.", ru: "Годовых." },
  "Instalments by": {
    es: "Cálculo del fraccionamiento",
    fr: "Calcul du fractionnement",
    de: "Berechnung der Raten",
    ru: "Способ расчёта рассрочки",
  },
  "Risk factor": { es: "Factor de riesgo", fr: "Coefficient de risque", de: "Risikofaktor", ru: "Коэффициент риска" },
  "Multiplies the premium. It is {allowed}.": {
    es: "Multiplica la prima. Valores admitidos: {allowed}.",
    fr: "Multiplie la prime. Valeurs admises\u00a0: {allowed}.",
    de: "Der Beitrag wird damit multipliziert. Zulässige Werte: {allowed}.",
    ru: "Множитель взноса. Допустимые значения: {allowed}.",
  },
  "Accident rider": {
    es: "Garantía de accidentes",
    fr: "Garantie accident",
    de: "Unfall-Zusatzversicherung",
    ru: "Страхование от несчастного случая",
  },
  "Accident rider {number}": {
    es: "Garantía de accidentes {number}",
    fr: "Garantie accident {number}",
    de: "Unfall-Zusatzversicherung {number}",
    ru: "Страхование от несчастного случая {number}",
  },
  "Accident riders": {
    es: "Garantías de accidentes",
    fr: "Garanties accident",
    de: "Unfall-Zusatzversicherungen",
    ru: "Программы страхования от несчастного случая",
  },
  "Riders end at age {age}.": {
    es: "Las garantías complementarias terminan a los {age} años.",
    fr: "Les garanties complémentaires cessent à {age} ans.",
    de: "Die Zusatzversicherungen enden im Alter von {age} Jahren.",
    ru: "Возраст окончания дополнительных программ: {age}.",
  },
  "Rider's sum": {
    es: "Capital de la garantía complementaria",
    fr: "Capital de la garantie complémentaire",
    de: "Summe der Zusatzversicherung",
    ru: "Страховая сумма по дополнительной программе",
  },
  "Payout share": { es: "Proporción indemnizada", fr: "Part versée", de: "Auszahlungsanteil", ru: "Доля выплаты" },
  "The share of the sum that a claim pays.": {
    es: "La parte del capital que se paga en caso de siniestro.",
    fr: "La part du capital versée en cas de sinistre.",
    de: "Der Anteil der Summe, der im Leistungsfall gezahlt wird.",
    ru: "Доля страховой суммы, выплачиваемая при страховом случае.",
  },
  "Rider's risk factor": {
    es: "Factor de riesgo de la garantía complementaria",
    fr: "Coefficient de risque de la garantie complémentaire",
    de: "Risikofaktor der Zusatzversicherung",
    ru: "Коэффициент риска по дополнительной программе",
  },

  // Pensions
  Programme: { es: "Modalidad", fr: "Formule", de: "Rentenart", ru: "Программа" },
  Disabled: { es: "Con discapacidad", fr: "Invalide", de: "Invalidität", ru: "Инвалидность" },
  "The first life has a disability of group I or II.": {
    es: "El primer asegurado tiene una discapacidad del grupo I o II.",
    fr: "Le premier assuré a une invalidité du groupe I ou II.",
    de: "Die erste versicherte Person hat eine Invalidität der Gruppe I oder II.",
    ru: "У первого застрахованного инвалидность I или II группы.",
  },
  "Group contract": {
    es: "Contrato colectivo",
    fr: "Contrat collectif",
    de: "Kollektivvertrag",
    ru: "Коллективный договор",
  },
  "Age at the pension's start": {
    es: "Edad al inicio de la renta",
    fr: "Âge au début de la rente",
    de: "Alter bei Rentenbeginn",
    ru: "Возраст начала выплаты пенсии",
  },
  "Or at its deferral's. Until then money earns interest alone.": {
    es: "O al inicio de su diferimiento. Hasta entonces, el dinero solo genera intereses.",
    fr: "Ou au début de son différé. Jusque-là, l’épargne ne produit que des intérêts.",
    de: "Oder bei Beginn der Aufschubzeit. Bis dahin wird das Guthaben nur verzinst.",
    ru: "Или начала отсрочки. До этого на средства начисляются только проценты.",
  },
  "Further months of waiting": {
    es: "Meses adicionales de espera",
    fr: "Mois d’attente supplémentaires",
    de: "Weitere Wartemonate",
    ru: "Дополнительные месяцы ожидания",
  },
  "Beyond the whole years: 11 at most.": {
    es: "Además de los años completos: 11 como máximo.",
    fr: "En plus des années entières\u00a0: 11 au plus.",
    de: "Über die vollen Jahre hinaus: höchstens 11.",
    ru: "Сверх полных лет: не более 11.",
  },
  "Years guaranteed": {
    es: "Años garantizados",
    fr: "Annuités garanties",
    de: "Rentengarantiezeit in Jahren",
    ru: "Гарантированный период в годах",
  },
  "Paid whether or not the life lasts through them.": {
    es: "La renta se paga durante estos años aunque el asegurado fallezca.",
    fr: "La rente est versée pendant ces années, même si l’assuré décède.",
    de: "In diesen Jahren wird die Rente auch nach dem Tod der versicherten Person gezahlt.",
    ru: "В эти годы пенсия выплачивается и в случае смерти застрахованного.",
  },
  "Years deferred": {
    es: "Años de diferimiento",
    fr: "Années de différé",
    de: "Aufschubzeit in Jahren",
    ru: "Отсрочка в годах",
  },
  "From the starting age to the first payment.": {
    es: "Desde la edad de inicio hasta el primer pago.",
    fr: "De l’âge de début au premier versement.",
    de: "Vom Beginnalter bis zur ersten Zahlung.",
    ru: "От возраста начала до первой выплаты.",
  },
  "Second life's sex": {
    es: "Sexo del segundo asegurado",
    fr: "Sexe du second assuré",
    de: "Geschlecht der zweiten versicherten Person",
    ru: "Пол второго застрахованного",
  },
  "Second life's age at the start": {
    es: "Edad del segundo asegurado al inicio de la renta",
    fr: "Âge du second assuré au début de la rente",
    de: "Alter der zweiten versicherten Person bei Rentenbeginn",
    ru: "Возраст второго застрахованного на начало выплат",
  },
  "When the first life reaches the pension's starting age.": {
    es: "Cuando el primer asegurado alcanza la edad de inicio de la renta.",
    fr: "Lorsque le premier assuré atteint l’âge de début de la rente.",
    de: "Wenn die erste versicherte Person das Rentenbeginnalter erreicht.",
    ru: "Когда первый застрахованный достигает возраста начала выплаты пенсии.",
  },
  "Share that goes on": {
    es: "Proporción de reversión",
    fr: "Taux de réversion",
    de: "Anteil der Hinterbliebenenrente",
    ru: "Переходящая доля пенсии",
  },
  "The part of the pension that the second life goes on to draw.": {
    es: "La parte de la renta que sigue cobrando el segundo asegurado.",
    fr: "La part de la rente que le second assuré continue de percevoir.",
    de: "Der Teil der Rente, den die zweite versicherte Person weiter bezieht.",
    ru: "Часть пенсии, которую продолжает получать второй застрахованный.",
  },
  "Each pension payment": {
    es: "Importe de cada pago de la renta",
    fr: "Montant de chaque versement de la rente",
    de: "Höhe jeder Rentenzahlung",
    ru: "Размер каждой выплаты пенсии",
  },
  "They end by the pension's starting age. 0 is a single premium.": {
    es: "Las primas terminan, como muy tarde, al inicio de la renta. 0 significa prima única.",
    fr: "Les primes cessent au plus tard au début de la rente. 0 correspond à une prime unique.",
    de: "Die Beiträge enden spätestens bei Rentenbeginn. 0 steht für einen Einmalbeitrag.",
    ru: "Взносы заканчиваются не позднее начала выплаты пенсии. 0 означает единовременный взнос.",
  },
  "Months to pay it in": {
    es: "Meses para pagar la prima única",
    fr: "Mois pour régler la prime unique",
    de: "Monate für die Zahlung des Einmalbeitrags",
    ru: "Рассрочка единовременного взноса в месяцах",
  },
  "Spreads a single premium over up to 12 months. The instalment is then the whole premium.": {
    es: "Reparte una prima única en un máximo de 12 meses. El importe mostrado es entonces la prima total.",
    fr: "Étale une prime unique sur 12 mois au plus. Le montant affiché est alors la prime totale.",
    de: "Verteilt einen Einmalbeitrag auf bis zu 12 Monate. Angezeigt wird dann der gesamte Beitrag.",
    ru: "Распределяет единовременный взнос на срок до 12 месяцев. При этом показывается вся сумма взноса.",
  },
  "Instalment factor": {
    es: "Factor de fraccionamiento",
    fr: "Coefficient de fractionnement",
    de: "Ratenfaktor",
    ru: "Коэффициент рассрочки",
  },
  "A lower K_m, for a group with a reduced loading.": {
    es: "Un K_m más bajo, para un colectivo con recargo reducido.",
    fr: "Un K_m plus faible, pour un groupe à chargement réduit.",
    de: "Ein niedrigeres K_m für ein Kollektiv mit reduzierten Kosten.",
    ru: "Пониженный K_m для коллектива со сниженной нагрузкой.",
  },

  // Funds
  Benefit: { es: "Prestación", fr: "Prestation", de: "Leistung", ru: "Вид выплаты" },
  "At the first contribution.": {
    es: "En la primera aportación.",
    fr: "À la première cotisation.",
    de: "Beim ersten Beitrag.",
    ru: "На момент первого взноса.",
  },
  "Age at the benefit's start": {
    es: "Edad al inicio de la prestación",
    fr: "Âge au début de la prestation",
    de: "Alter bei Leistungsbeginn",
    ru: "Возраст начала выплат",
  },
  "For a deferred annuity, or a graded invalidity pension.": {
    es: "Para una renta diferida o una pensión de invalidez progresiva.",
    fr: "Pour une rente différée ou une pension d’invalidité progressive.",
    de: "Für eine aufgeschobene Rente oder eine gestaffelte Invalidenrente.",
    ru: "Для отсроченной ренты или возрастающей пенсии по инвалидности.",
  },
  "Monthly contribution": {
    es: "Aportación mensual",
    fr: "Cotisation mensuelle",
    de: "Monatlicher Beitrag",
    ru: "Ежемесячный взнос",
  },
  "Paid at the end of each month.": {
    es: "Se paga al final de cada mes.",
    fr: "Versée à la fin de chaque mois.",
    de: "Zahlbar am Ende jedes Monats.",
    ru: "Уплачивается в конце каждого месяца.",
  },
} satisfies Record<string, Translations>;

/** Where English has one word for a question and for one of its choices, and another language has two. */
export const QUESTION_SENSES: ReadonlyMap<string, Partial<Translations>> = new Map([["Smoker", { ru: "Курение" }]]);
