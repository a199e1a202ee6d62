import { PRODUCT_METHODS, termsField } from "../../../pricing/methods.js";
import { about } from "../../../pricing/shape.js";
import { inputTypeOf, objectTypeOf } from "../../zod-types.js";

/** Each method's terms, as they are read and as they are published. */
export const TERMS = PRODUCT_METHODS.map((method) => {
  const field = termsField(method);
  const name = field.replace(/^./, (letter) => letter.toUpperCase());
  const description = `The terms to publish for a product of the method ${method.product.method}. A term that is left out carries over, and a list is replaced whole.`;
  const { terms } = method.product;
  return {
    field,
    method,
    type: objectTypeOf(
      name,
      about(terms, {
        typeHelp: `The rules and limits of a product of the method ${method.product.method}. ${method.product.description}`,
      }),
    ),
    input: inputTypeOf(`${name}Input`, terms, { partial: true, description }),
  };
});
