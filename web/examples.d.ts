/** The build bundles an example file as its text. */
declare module "*.csv" {
  const text: string;
  export default text;
}
