import { tagOf } from "../base/error.ts";
import type { ElementNode } from "../tree/nodes.ts";
import { requireEqual } from "./errors.ts";
import { VERSION } from "./syntax.ts";
import { timeOf } from "./time.ts";

/** The attributes that every message and assertion starts with (SAML Core, 2.3.3, 3.2.1 and 3.2.2). */
export function checkHead(element: ElementNode): void {
  const found = element.getAttribute("Version");
  requireEqual("structure", `The Version of ${tagOf(element)}`, { expected: VERSION, found });
  timeOf(element, "IssueInstant");
}
