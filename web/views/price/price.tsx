import type { JSX } from "preact";
import { go, type Parameters } from "../../address";
import { useQuery } from "../../api";
import { PriceChoices } from "../../generated/operations";
import { Field, type Options, titleOptions } from "../../parts/fields";
import { Loaded } from "../../parts/status";
import { Contract } from "./contract";
import { Product } from "./product";

/** No product's key can start with an underscore. */
const CONTRACT = "_contract";
const FIRST_PRODUCT = "vitality";

export function Price({ parameters }: { parameters: Parameters }): JSX.Element {
  const { product = FIRST_PRODUCT } = parameters;
  const query = useQuery(PriceChoices, {});
  return (
    <Loaded query={query}>
      {({ products, loadingSets }) => {
        const options: Options = [...titleOptions(products), [CONTRACT, "A standard contract on any table"]];
        const listed = products?.nodes.find(({ key }) => key === product);
        const picker = (
          <Field
            key="product"
            name="product"
            label="Product"
            value={product}
            options={options}
            onInput={(key) => go({ view: "price", product: key })}
          />
        );
        if (product !== CONTRACT)
          return (
            <Product
              key={product}
              productKey={product}
              method={listed?.method}
              parameters={parameters}
              picker={picker}
            />
          );
        return <Contract parameters={parameters} picker={picker} loadingSets={titleOptions(loadingSets)} />;
      }}
    </Loaded>
  );
}
