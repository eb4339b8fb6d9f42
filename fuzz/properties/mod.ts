import { forms, malformed } from "./documents/arbitraries.ts";
import { damagedDocuments, damagedDtds, damagedExpressions } from "./documents/damaged.ts";
import { cutEncodings, utf8Edges } from "./documents/encodings.ts";
import { envelopes, idempotence, realChanges, roundTrip, sameSpellings } from "./documents/models.ts";
import { routes, subtrees } from "./documents/routes.ts";
import { doms, trees } from "./documents/trees.ts";
import { libxml2Documents, libxml2Subtrees, libxml2XPath } from "./libxml2/agreement.ts";
import type { Property } from "./property.ts";
import { logins } from "./saml/wrapping.ts";
import { damagedSignatures } from "./signatures/damaged.ts";
import { accidents, wrongKeys } from "./signatures/diagnosis.ts";
import { growth } from "./signatures/growth.ts";
import { damagedKeys, foundKeys } from "./signatures/keys.ts";
import { mismatches } from "./signatures/mismatches.ts";
import { secondSignatures, shapes } from "./signatures/shapes.ts";
import { streams } from "./signatures/streams.ts";
import { damagedTemplates, templates } from "./signatures/templates.ts";
import { transforms } from "./signatures/transforms.ts";
import { xmlsec } from "./signatures/xmlsec.ts";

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
  trees,
  doms,
  damagedDocuments,
  damagedDtds,
  damagedExpressions,
  libxml2Documents,
  libxml2Subtrees,
  libxml2XPath,
  transforms,
  shapes,
  ...xmlsec,
  secondSignatures,
  templates,
  streams,
  foundKeys,
  mismatches,
  accidents,
  wrongKeys,
  damagedSignatures,
  damagedTemplates,
  damagedKeys,
  growth,
  logins,
];
