// SAML's profile of XML Signature (SAML Core, 5.4).
import { quote, tagOf } from "../../base/error.ts";
import { isId } from "../../canon/subset/names.ts";
import { ReferenceProcessor } from "../../dsig/references/processor.ts";
import { targetOf } from "../../dsig/references/uris.ts";
import type { SignedInfo } from "../../dsig/syntax/signature.ts";
import { Authenticator } from "../../dsig/verify/authenticator.ts";
import { checkReference } from "../../dsig/verify/check-references.ts";
import { parseIfXml } from "../../dsig/verify/verified.ts";
import { DSIG } from "../../keys/algorithms.ts";
import { signatureError } from "../../keys/errors.ts";
import type { DocumentNode, ElementNode } from "../../tree/nodes.ts";
import type { Provider } from "../parties.ts";
import type { SamlPolicy } from "../policy.ts";
import { optionalChild } from "../syntax.ts";
import type { Covered } from "./covered.ts";

/** Only a Signature that is a child of what it covers counts. */
export function signatureOf(holder: ElementNode): ElementNode | undefined {
  return optionalChild(holder, "Signature", DSIG);
}

/** Checks signatures under the keys of one provider. */
export class SignatureChecker {
  readonly provider: Provider;
  readonly #policy: SamlPolicy;
  readonly #authenticator: Authenticator;
  readonly #processors = new Map<DocumentNode, ReferenceProcessor>();

  constructor(provider: Provider, policy: SamlPolicy) {
    this.provider = provider;
    this.#policy = policy;
    this.#authenticator = new Authenticator({ keys: provider.keys });
  }

  /** Returns the parent of the Signature, as it was signed. */
  async check(signature: ElementNode): Promise<Covered> {
    const holder = signature.parent as ElementNode;
    const processor = this.#processorFor(signature.document);
    const { signed, placed } = await this.#authenticator.authenticate(signature, processor);
    checkShape(signed, holder);

    const bytes = await checkReference(signed.references[0], placed.references[0], signature, processor);
    const element = parseIfXml(bytes, this.#policy);
    if (!element) throw signatureError(`The signed bytes of ${tagOf(holder)} cannot be parsed`);
    return { signed: element, placed: holder };
  }

  #processorFor(document: DocumentNode): ReferenceProcessor {
    if (!this.#processors.has(document)) {
      this.#processors.set(document, new ReferenceProcessor(document, this.#policy, {}));
    }
    return this.#processors.get(document)!;
  }
}

/** A signature still holds when it is moved, so it must name its holder (5.4.2), and take all of it (5.4.4). */
function checkShape({ references }: SignedInfo, holder: ElementNode): void {
  const subject = `The signature in ${tagOf(holder)}`;
  if (references.length > 1) throw signatureError(`${subject} must have one reference, but has ${references.length}`);

  const [{ uri, transforms }] = references;
  if (uri === undefined || !names(uri, holder)) {
    const found = uri === undefined ? "has no URI" : `refers to ${quote(uri)}`;
    throw signatureError(`${subject} must refer to that element by its ID, but ${found}`);
  }
  if (transforms.some(({ kind }) => kind !== "enveloped" && kind !== "canonicalize")) {
    throw signatureError(`${subject} must have no transform but the enveloped one and C14N`);
  }
}

/** The engine refuses an ID that a second element has too. */
function names(uri: string, holder: ElementNode): boolean {
  const top = targetOf(uri, {})?.top;
  return isId(top) ? top.id === holder.getAttribute("ID") : top === "document" && holder === holder.document.root;
}
