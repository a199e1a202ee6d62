import type { JSX } from "preact";
import { go, type Parameters } from "../../address";
import { useQuery } from "../../api";
import { PriceChoices } from "../../generated/operations";
import { Field, type Options } from "../../parts/fields";
import { Loaded } from "../../parts/states";
import { Contract } from "./contract";
import { Product } from "./product";

/** No product's key can start with an underscore. */
const CONTRACT = "_contract";
const FIRST_PRODUCT = "vitality";

const optionsOf = (page: { nodes: { key: string; title: string }[] } | null): Options =>
  page?.nodes.map(({ key, title }) => [key, title]) ?? [];

export function Price({ parameters }: { parameters: Parameters }): JSX.Element {
  const { product = FIRST_PRODUCT } = parameters;
  const query = useQuery(PriceChoices, {});
  return (
    <Loaded query={query}>
      {({ products, tables, loadingSets }) => {
        const options: Options = [...optionsOf(products), [CONTRACT, "A standard contract on any table"]];
        const page = {
          parameters,
          picker: (
            <Field
              name="product"
              label="Product"
              value={product}
              options={options}
              onInput={(key) => go({ view: "price", product: key })}
            />
          ),
        };
        if (product !== CONTRACT) return <Product key={product} productKey={product} page={page} />;
        return (
          <Contract
            page={{ ...page, title: "A standard contract" }}
            tables={optionsOf(tables)}
            loadingSets={optionsOf(loadingSets)}
          />
        );
      }}
    </Loaded>
  );
}
