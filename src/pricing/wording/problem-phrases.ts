import type { Translations } from "./languages.js";

/** What a customer reads of a problem or a notice, by its English text. A label stands before a colon, so that no word has to agree with it. The translations are model-written. */
export const PROBLEM_PHRASES = {
  // Answers that cannot be read
  "{label} must be a whole number.": {
    es: "{label}: introduzca un número entero.",
    fr: "{label}\u00a0: saisissez un nombre entier.",
    de: "{label}: Bitte geben Sie eine ganze Zahl ein.",
    ru: "{label}: введите целое число.",
  },
  "{label} must be an amount, written as 25000 or 25000.50.": {
    es: "{label}: escriba el importe como 25000 o 25000.50.",
    fr: "{label}\u00a0: écrivez le montant sous la forme 25000 ou 25000.50.",
    de: "{label}: Bitte schreiben Sie den Betrag als 25000 oder 25000.50.",
    ru: "{label}: введите сумму в виде 25000 или 25000.50.",
  },
  "{label} must be a number, written as 0.03.": {
    es: "{label}: escriba el número como 0.03.",
    fr: "{label}\u00a0: écrivez le nombre sous la forme 0.03.",
    de: "{label}: Bitte schreiben Sie die Zahl in der Form 0.03.",
    ru: "{label}: введите число в виде 0.03.",
  },
  "{label} must be a real date, written as 1980-05-31.": {
    es: "{label}: escriba una fecha válida como 1980-05-31.",
    fr: "{label}\u00a0: écrivez une date valide sous la forme 1980-05-31.",
    de: "{label}: Bitte geben Sie ein gültiges Datum in der Form 1980-05-31 ein.",
    ru: "{label}: введите существующую дату в виде 1980-05-31.",
  },
  "{label} must be true or false.": {
    es: "{label}: responda true (sí) o false (no).",
    fr: "{label}\u00a0: répondez true (oui) ou false (non).",
    de: "{label}: Bitte antworten Sie mit true (ja) oder false (nein).",
    ru: "{label}: укажите true (да) или false (нет).",
  },
  "{label} must be one of {allowed}.": {
    es: "{label}: elija uno de estos valores: {allowed}.",
    fr: "{label}\u00a0: choisissez l’une de ces valeurs\u00a0: {allowed}.",
    de: "{label}: Bitte wählen Sie einen dieser Werte: {allowed}.",
    ru: "{label}: выберите одно из значений: {allowed}.",
  },
  "{label} must be a text.": {
    es: "{label}: introduzca un texto.",
    fr: "{label}\u00a0: saisissez un texte.",
    de: "{label}: Bitte geben Sie einen Text ein.",
    ru: "{label}: введите текст.",
  },
  "{label} must be a list.": {
    es: "{label}: debe ser una lista.",
    fr: "{label}\u00a0: une liste est attendue.",
    de: "{label}: Erwartet wird eine Liste.",
    ru: "{label}: ожидается список.",
  },
  "{label} must be an object with an entry for each answer.": {
    es: "{label}: debe ser un objeto con una entrada por respuesta.",
    fr: "{label}\u00a0: un objet avec une entrée par réponse est attendu.",
    de: "{label}: Erwartet wird ein Objekt mit einem Eintrag je Antwort.",
    ru: "{label}: ожидается объект с полем для каждого ответа.",
  },
  '{label} is unclear: does "{given}" mean {thousands} or {decimal}? Write one of those two.': {
    es: "{label}: ¿«{given}» significa {thousands} o {decimal}? Escriba una de las dos formas.",
    fr: "{label}\u00a0: «\u00a0{given}\u00a0» signifie-t-il {thousands} ou {decimal}\u00a0? Écrivez l’une de ces deux formes.",
    de: "{label}: Steht „{given}“ für {thousands} oder {decimal}? Bitte verwenden Sie eine dieser beiden Schreibweisen.",
    ru: "{label}: «{given}» означает {thousands} или {decimal}? Введите один из этих двух вариантов.",
  },
  "{label} may have {count} decimal places at most.": {
    es: "{label}: se admiten {count} decimales como máximo.",
    fr: "{label}\u00a0: {count} décimales au plus sont admises.",
    de: "{label}: Es sind höchstens {count} Nachkommastellen erlaubt.",
    ru: "{label}: допустимое число знаков после запятой — {count}.",
  },
  "{label} is answered twice.": {
    es: "{label}: se ha respondido dos veces.",
    fr: "{label}\u00a0: la réponse est donnée deux fois.",
    de: "{label}: Die Angabe wurde zweimal gemacht.",
    ru: "{label}: ответ дан дважды.",
  },
  'This product does not ask for "{label}". Leave it out.': {
    es: "Este producto no pide «{label}». Omita ese dato.",
    fr: "Ce produit ne demande pas «\u00a0{label}\u00a0». Omettez cette donnée.",
    de: "Dieses Produkt fragt nicht nach „{label}“. Bitte lassen Sie die Angabe weg.",
    ru: "В этом продукте нет вопроса «{label}». Уберите этот ответ.",
  },
  "The product has its own tables and loadings, so {label} is no answer. Leave it out.": {
    es: "El producto tiene sus propias tablas y recargos, así que {label} no es una respuesta. Omita ese dato.",
    fr: "Le produit a ses propres tables et chargements\u00a0: {label} n’est donc pas une réponse. Omettez cette donnée.",
    de: "Das Produkt hat eigene Tafeln und Kosten, daher ist {label} keine Antwort. Bitte lassen Sie die Angabe weg.",
    ru: "У продукта свои таблицы и нагрузки, поэтому {label} не является ответом. Уберите его.",
  },

  // Answers that the product does not allow
  "{label} is needed.": {
    es: "{label}: este dato es obligatorio.",
    fr: "{label}\u00a0: cette information est obligatoire.",
    de: "{label}: Diese Angabe ist erforderlich.",
    ru: "{label}: это обязательное поле.",
  },
  "{label} must be {allowed}.": {
    es: "{label}: solo se admite {allowed}.",
    fr: "{label}\u00a0: valeurs admises\u00a0: {allowed}.",
    de: "{label}: Zulässig ist nur {allowed}.",
    ru: "{label}: допустимо только {allowed}.",
  },
  "{label} can only be {allowed}.": {
    es: "{label}: el único valor admitido es {allowed}.",
    fr: "{label}\u00a0: la seule valeur admise est {allowed}.",
    de: "{label}: Der einzige zulässige Wert ist {allowed}.",
    ru: "{label}: единственное допустимое значение — {allowed}.",
  },
  "{label} must be at least {min}.": {
    es: "{label}: el mínimo es {min}.",
    fr: "{label}\u00a0: le minimum est de {min}.",
    de: "{label}: Der Mindestwert ist {min}.",
    ru: "{label}: значение должно быть не меньше {min}.",
  },
  "{label} must be at most {max}.": {
    es: "{label}: el máximo es {max}.",
    fr: "{label}\u00a0: le maximum est de {max}.",
    de: "{label}: Der Höchstwert ist {max}.",
    ru: "{label}: значение должно быть не больше {max}.",
  },
  "{label} must be from {min} to {max}.": {
    es: "{label}: introduzca un valor entre {min} y {max}.",
    fr: "{label}\u00a0: saisissez une valeur entre {min} et {max}.",
    de: "{label}: Bitte geben Sie einen Wert von {min} bis {max} ein.",
    ru: "{label}: введите значение от {min} до {max}.",
  },
  "{label} must be above 0.": {
    es: "{label}: el valor debe ser mayor que 0.",
    fr: "{label}\u00a0: la valeur doit être supérieure à 0.",
    de: "{label}: Der Wert muss über 0 liegen.",
    ru: "{label}: значение должно быть больше 0.",
  },
  "{label} must be a fraction above -0.5 and below 1.": {
    es: "{label}: el valor debe ser mayor que -0.5 y menor que 1.",
    fr: "{label}\u00a0: la valeur doit être supérieure à -0.5 et inférieure à 1.",
    de: "{label}: Der Wert muss über -0.5 und unter 1 liegen.",
    ru: "{label}: значение должно быть больше -0.5 и меньше 1.",
  },
  "{label} must be left out where the age is given.": {
    es: "{label}: omita este dato si indica la edad.",
    fr: "{label}\u00a0: laissez ce champ vide si l’âge est indiqué.",
    de: "{label}: Bitte lassen Sie diese Angabe weg, wenn das Alter angegeben ist.",
    ru: "{label}: не заполняйте это поле, если указан возраст.",
  },
  "{label} must be that of someone aged {min} to {max} at the start.": {
    es: "{label}: la edad en la fecha de efecto debe estar entre {min} y {max} años.",
    fr: "{label}\u00a0: l’âge à la date d’effet doit être compris entre {min} et {max} ans.",
    de: "{label}: Das Alter bei Versicherungsbeginn muss zwischen {min} und {max} Jahren liegen.",
    ru: "{label}: возраст на дату начала страхования должен быть от {min} до {max} лет.",
  },
  "{label} does not apply with the other answers. Leave it out.": {
    es: "{label}: no procede con las demás respuestas. Omita este dato.",
    fr: "{label}\u00a0: sans objet avec les autres réponses. Laissez ce champ vide.",
    de: "{label}: Diese Angabe passt nicht zu den übrigen Antworten. Bitte lassen Sie sie weg.",
    ru: "{label}: неприменимо при остальных ответах. Оставьте поле пустым.",
  },
  "{label} needs a main amount of at least {min}.": {
    es: "{label}: requiere un importe principal de al menos {min}.",
    fr: "{label}\u00a0: le montant de la garantie principale doit être d’au moins {min}.",
    de: "{label}: Dafür muss die Hauptversicherung mindestens {min} betragen.",
    ru: "{label}: для этого основная сумма должна быть не меньше {min}.",
  },
  "{others} or {last}": {
    es: "{others} o {last}",
    fr: "{others} ou {last}",
    de: "{others} oder {last}",
    ru: "{others} или {last}",
  },
  "{others}, or from {min} to {max}": {
    es: "{others}, o de {min} a {max}",
    fr: "{others}, ou de {min} à {max}",
    de: "{others} oder {min} bis {max}",
    ru: "{others} или от {min} до {max}",
  },

  // Answers that have no price
  "There is no price for these answers.": {
    es: "No hay precio para estas respuestas.",
    fr: "Il n’y a pas de tarif pour ces réponses.",
    de: "Für diese Angaben gibt es keinen Preis.",
    ru: "Для этих ответов нет цены.",
  },
  "This amount is too small: its instalment comes to nothing.": {
    es: "Este importe es demasiado bajo: su prima sería cero.",
    fr: "Ce montant est trop faible\u00a0: sa prime serait nulle.",
    de: "Dieser Betrag ist zu klein: Der Beitrag wäre null.",
    ru: "Эта сумма слишком мала: взнос получается нулевым.",
  },
  "This product cannot be sold as it stands.": {
    es: "Este producto no se puede contratar en este momento.",
    fr: "Ce produit ne peut pas être souscrit pour le moment.",
    de: "Dieses Produkt kann derzeit nicht abgeschlossen werden.",
    ru: "Сейчас этот продукт нельзя оформить.",
  },

  // Budgets
  "This product has no amount for a budget to find. Leave budget out.": {
    es: "Este producto no se puede calcular a partir de un presupuesto. Omita el presupuesto.",
    fr: "Ce produit ne peut pas être calculé à partir d’un budget. Omettez le budget.",
    de: "Dieses Produkt lässt sich nicht aus einem Budget berechnen. Bitte lassen Sie das Budget weg.",
    ru: "Этот продукт нельзя рассчитать по бюджету. Не указывайте бюджет.",
  },
  "{label} is what the budget finds. Give one of the two.": {
    es: "{label}: se calcula a partir del presupuesto. Indique solo uno de los dos.",
    fr: "{label}\u00a0: ce montant est calculé à partir du budget. Indiquez un seul des deux.",
    de: "{label}: Dieser Wert wird aus dem Budget berechnet. Bitte geben Sie nur eines von beiden an.",
    ru: "{label}: рассчитывается по бюджету. Укажите что-то одно.",
  },
  "This product's largest amount is {max}, so a larger budget buys no more.": {
    es: "El importe máximo de este producto es {max}, así que un presupuesto mayor no da más cobertura.",
    fr: "Le montant maximal de ce produit est de {max}\u00a0: un budget plus élevé ne donne pas plus de garantie.",
    de: "Die Höchstsumme dieses Produkts ist {max}. Ein höheres Budget ergibt daher nicht mehr Schutz.",
    ru: "Максимальная сумма по этому продукту — {max}, поэтому увеличение бюджета её не повысит.",
  },
  "The smallest instalment of this contract is {min}.": {
    es: "La prima mínima de este contrato es {min}.",
    fr: "La prime minimale de ce contrat est de {min}.",
    de: "Der Mindestbeitrag für diesen Vertrag ist {min}.",
    ru: "Минимальный взнос по этому договору: {min}.",
  },
  "This budget is below the smallest instalment of this contract.": {
    es: "Este presupuesto es inferior a la prima mínima de este contrato.",
    fr: "Ce budget est inférieur à la prime minimale de ce contrat.",
    de: "Dieses Budget liegt unter dem Mindestbeitrag für diesen Vertrag.",
    ru: "Этот бюджет меньше минимального взноса по этому договору.",
  },
  "This instalment buys more than the largest amount, {largest}.": {
    es: "Esta prima supera la del importe máximo, {largest}.",
    fr: "Cette prime dépasse celle du montant maximal, {largest}.",
    de: "Dieser Beitrag übersteigt den für die Höchstsumme von {largest}.",
    ru: "Этот взнос превышает взнос за максимальную сумму, {largest}.",
  },

  // Tariffs
  "{label} needs at least one value.": {
    es: "{label}: se necesita al menos un valor.",
    fr: "{label}\u00a0: il faut au moins une valeur.",
    de: "{label}: Mindestens ein Wert ist erforderlich.",
    ru: "{label}: нужно хотя бы одно значение.",
  },
  "The rows and the columns must be different questions.": {
    es: "Las filas y las columnas deben ser preguntas distintas.",
    fr: "Les lignes et les colonnes doivent être des questions différentes.",
    de: "Zeilen und Spalten müssen verschiedene Fragen sein.",
    ru: "Строки и столбцы должны относиться к разным вопросам.",
  },
  "No price for {rows}: {why}": {
    es: "No hay precio para {rows}: {why}",
    fr: "Pas de tarif pour {rows}\u00a0: {why}",
    de: "Kein Preis für {rows}: {why}",
    ru: "Нет цены для «{rows}»: {why}",
  },
  "No price for {rows}. At {first}: {why}": {
    es: "No hay precio para {rows}. En {first}: {why}",
    fr: "Pas de tarif pour {rows}. Pour {first}\u00a0: {why}",
    de: "Kein Preis für {rows}. Bei {first}: {why}",
    ru: "Нет цены: {rows}. Для «{first}»: {why}",
  },
  "{column} at {rows}": {
    es: "{column} con {rows}",
    fr: "{column} avec {rows}",
    de: "{column} bei {rows}",
    ru: "{column}, {rows}",
  },
  "(no answer)": { es: "(sin respuesta)", fr: "(sans réponse)", de: "(keine Angabe)", ru: "(без ответа)" },

  // Notices
  "The policy must start from {first} to {last}. A price for another start date cannot be bought.": {
    es: "La fecha de efecto debe estar entre el {first} y el {last}. Con otra fecha no se puede contratar a este precio.",
    fr: "La date d’effet doit être comprise entre le {first} et le {last}. Aucune souscription n’est possible pour une autre date.",
    de: "Der Versicherungsbeginn muss zwischen dem {first} und dem {last} liegen. Mit einem anderen Beginn ist kein Abschluss möglich.",
    ru: "Дата начала страхования должна быть с {first} по {last}. С другой датой оформить полис нельзя.",
  },
  "The single premium is above the sum insured.": {
    es: "La prima única es superior al capital asegurado.",
    fr: "La prime unique est supérieure au capital assuré.",
    de: "Der Einmalbeitrag ist höher als die Versicherungssumme.",
    ru: "Единовременный взнос превышает страховую сумму.",
  },
  "The riders and their premiums end at age {age}. Later instalments are lower.": {
    es: "Las garantías complementarias y sus primas terminan a los {age} años. Las primas posteriores son más bajas.",
    fr: "Les garanties complémentaires et leurs primes cessent à {age} ans. Les primes suivantes sont plus faibles.",
    de: "Die Zusatzversicherungen und ihre Beiträge enden im Alter von {age} Jahren. Danach sinkt der Beitrag.",
    ru: "Возраст окончания дополнительных программ и взносов по ним: {age}. После этого взносы уменьшаются.",
  },
} satisfies Record<string, Translations>;
