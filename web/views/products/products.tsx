import type { JSX } from "preact";
import { Link, type Parameters, wholeOrNone } from "../../address";
import { useQuery } from "../../api";
import { ProductVersions } from "../../generated/operations";
import { IndexList } from "../../parts/index-list";
import { Loaded } from "../../parts/status";
import { LoadingSet, Product } from "./detail";
import { Editor } from "./editor";

const FIRST_PRODUCT = "example-term";

export function Products({ parameters }: { parameters: Parameters }): JSX.Element {
  const { type, key = FIRST_PRODUCT } = parameters;
  const query = useQuery(ProductVersions, {});
  if (parameters.edit !== undefined)
    return <Editor key={`${parameters.edit} ${parameters.version} ${parameters.as}`} parameters={parameters} />;
  return (
    <Loaded query={query}>
      {({ products, loadingSets }) => {
        const list = (page: typeof products, own?: string): JSX.Element => (
          <IndexList
            items={(page?.nodes ?? []).map((each) => ({
              to: { view: "products", type: own, key: each.key },
              title: each.title,
              note: each.key,
              current: each.key === key && own === type,
            }))}
          />
        );
        // The newest may not be in force yet, and a product's key alone means the one that is. The page says which it shows.
        const version =
          wholeOrNone(parameters.version) ??
          (type ? loadingSets : products)?.nodes.find((each) => each.key === key)?.version;
        const Detail = type ? LoadingSet : Product;
        return (
          <div class="split">
            <nav aria-label="Products and loadings">
              <p class="lead">
                <Link to={{ view: "products", edit: "" }} look="button second">
                  Write a new plan
                </Link>
              </p>
              <h2 class="minor">Products</h2>
              {list(products)}
              <h2 class="minor">Loadings</h2>
              {list(loadingSets, "loadingSet")}
            </nav>
            <Detail named={{ key, version }} />
          </div>
        );
      }}
    </Loaded>
  );
}
