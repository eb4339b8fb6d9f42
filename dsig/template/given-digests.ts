// A DigestValue that a template has already is kept, and so must be right.
import { quote, XmlError } from "../../base/error.ts";
import { signatureError } from "../../keys/errors.ts";
import type { DocumentNode, ElementNode } from "../../tree/nodes.ts";
import type { ReferenceOptions } from "../options.ts";
import { ALLOWANCES, Policy } from "../policy.ts";
import { ReferenceProcessor } from "../references/processor.ts";
import { isOutside } from "../references/uris.ts";
import { type Blank, blanksIn, hasRightDigest } from "./blanks.ts";
import { digestJob } from "./jobs.ts";
import type { StandIns } from "./stand-ins.ts";

/**
 * Checks those of references into the document. In a draft, which has `standIns`, one that covers a blank cannot be
 * judged yet. Those are returned.
 */
export async function checkGivenDigests(
  given: readonly Blank[],
  document: DocumentNode,
  options: ReferenceOptions,
  standIns?: StandIns,
): Promise<Blank[]> {
  if (given.length === 0) return [];
  const processor = new ReferenceProcessor(document, new Policy({ ...options, allow: ALLOWANCES }), options);

  const undecided: Blank[] = [];
  for (const [index, value] of blanksIn(document, given).entries()) {
    const reference = value.element.parent as ElementNode;
    const uri = reference.getAttribute("URI");
    if (isOutside(uri) || (uri === undefined && !options.omittedUri)) continue;
    if (!await isWrong(value, processor)) continue;

    const job = standIns && await digestJob(value, { processor, standIns });
    if (job && job.needs.length + job.mayNeed.length > 0) undecided.push(given[index]);
    else throw wrongDigest(uri);
  }
  return undecided;
}

/**
 * A digest may be given because its transform or hash is one that we lack. And the references of a Manifest need not
 * lead anywhere, since core validation does not follow them (XML Signature 1.1, 5.1).
 */
async function isWrong({ element, signature }: Blank, processor: ReferenceProcessor): Promise<boolean> {
  const reference = element.parent as ElementNode;
  try {
    return !await hasRightDigest(reference, signature, processor);
  } catch (error) {
    if (!(error instanceof XmlError) || error.code === "limit") throw error;
    if (error.code === "policy" || (reference.parent as ElementNode).localName === "Manifest") return false;
    throw error;
  }
}

function wrongDigest(uri = ""): XmlError {
  const problem = `The DigestValue that is given for the reference ${quote(uri)} does not match what it covers`;
  return signatureError(`${problem}; leave it empty, and it will be filled in`);
}
