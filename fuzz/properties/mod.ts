import { forms, malformed } from "./documents/arbitraries.ts";
import {
  damagedDocuments,
  damagedDtds,
  damagedExpressions,
  damagedKeys,
  damagedSignatures,
} from "./documents/damaged.ts";
import { cutEncodings, utf8Edges } from "./documents/encodings.ts";
import { envelopes, idempotence, realChanges, roundTrip, sameSpellings } from "./documents/models.ts";
import { routes, subtrees } from "./documents/routes.ts";
import { libxml2Documents, libxml2Subtrees, libxml2XPath } from "./libxml2/agreement.ts";
import type { Property } from "./property.ts";
import { transforms } from "./signatures/transforms.ts";

export const PROPERTIES: readonly Property[] = [
  forms,
  malformed,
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
