/** Never through the middle of a character, as half of one cannot be stored. */
export const shortened = (text: string, length: number): string => text.slice(0, length).replace(/\p{Surrogate}/gu, "");
