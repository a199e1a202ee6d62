/** A request to /graphql, as plain data. */
export interface GraphQLRequest {
  method: string;
  search: string;
  accept: string;
  contentType?: string;
  body?: Uint8Array;
}
