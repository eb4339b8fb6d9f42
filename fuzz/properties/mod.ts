import { cutEncodings, utf8Edges } from "./encoding-properties.ts";
import { libxml2Documents, libxml2Subtrees, libxml2XPath } from "./libxml2-properties.ts";
import { envelopes, idempotence, realChanges, roundTrip, sameSpellings } from "./model-properties.ts";
import type { Property } from "./property.ts";
import {
  damagedDocuments,
  damagedDtds,
  damagedExpressions,
  damagedKeys,
  damagedSignatures,
} from "./robustness-properties.ts";
import { routes, subtrees } from "./route-properties.ts";
import { transforms } from "./transform-properties.ts";

export const PROPERTIES: readonly Property[] = [
  idempotence,
  roundTrip,
  sameSpellings,
  realChanges,
  routes,
  cutEncodings,
  utf8Edges,
  subtrees,
  envelopes,
  transforms,
  libxml2Documents,
  libxml2Subtrees,
  libxml2XPath,
  damagedDocuments,
  damagedDtds,
  damagedExpressions,
  damagedKeys,
  damagedSignatures,
];
