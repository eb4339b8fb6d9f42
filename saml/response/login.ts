// What a signed assertion says of the user.
import { isBlank } from "../../base/characters.ts";
import type { ElementNode } from "../../tree/nodes.ts";
import type { XmlElement } from "../../tree/types.ts";
import { SamlError } from "../errors.ts";
import { ASSERTION, requiredAttribute, withoutUndefined, wrongCount } from "../syntax.ts";
import { earliest, timeOf } from "../time.ts";
import { childrenOf, type Covered } from "./covered.ts";
import type { Layers } from "./layers.ts";

/** Who has logged in. All of it comes from signed bytes, or from their plaintext. */
export interface Login {
  /** The provider's `entityId`. A name is unique only together with this. */
  issuer: string;
  /** The user's name at the provider. It is never blank. Some providers send only attributes. */
  nameId?: string;
  /** The URI that tells what kind of name it is, such as an email address or a transient one. */
  nameIdFormat?: string;
  /** The NameQualifier of the name, which a logout repeats. */
  nameQualifier?: string;
  /** The SPNameQualifier of the name, which a logout repeats. */
  spNameQualifier?: string;
  /** The provider's name for this session, which a logout repeats. */
  sessionIndex?: string;
  /** When your session should end. */
  sessionNotOnOrAfter?: Date;
  /** The text of the values of each attribute, by its Name. */
  attributes: Map<string, string[]>;
  /** The assertion, for anything else that you need of it. */
  assertion: XmlElement;
}

export async function readLogin(assertion: Covered, layers: Layers): Promise<Login> {
  const statements = assertion.signed.elements("AuthnStatement", ASSERTION);
  if (statements.length === 0) {
    throw new SamlError("structure", "The assertion has no AuthnStatement, so it does not say that anyone logged in");
  }
  for (const statement of statements) timeOf(statement, "AuthnInstant");

  const [subject] = childrenOf(assertion, "Subject");
  const name = await nameIn(subject, layers);
  return withoutUndefined({
    issuer: layers.provider.entityId,
    nameId: name?.textContent,
    nameIdFormat: name?.getAttribute("Format"),
    nameQualifier: name?.getAttribute("NameQualifier"),
    spNameQualifier: name?.getAttribute("SPNameQualifier"),
    sessionIndex: statements[0].getAttribute("SessionIndex"),
    sessionNotOnOrAfter: earliest(statements, "SessionNotOnOrAfter"),
    attributes: await attributesOf(assertion, layers),
    assertion: assertion.signed,
  });
}

/** A blank name is none (SAML Core, 1.3.1). Otherwise all the users for whom a provider lacks one would be one user. */
async function nameIn(subject: Covered, layers: Layers): Promise<ElementNode | undefined> {
  const plain = subject.signed.elements("NameID", ASSERTION);
  const encrypted = childrenOf(subject, "EncryptedID");
  const count = plain.length + encrypted.length;
  if (count > 1) throw wrongCount(subject.signed, "NameID or EncryptedID", count);

  const name = encrypted.length > 0 ? await layers.decrypt(encrypted[0], "NameID") : plain.at(0);
  return name && !isBlank(name.textContent) ? name : undefined;
}

async function attributesOf(assertion: Covered, layers: Layers): Promise<Map<string, string[]>> {
  const attributes = new Map<string, string[]>();
  function add(attribute: ElementNode): void {
    const name = requiredAttribute(attribute, "Name");
    const values = attributes.get(name) ?? [];
    for (const { textContent } of attribute.elements("AttributeValue", ASSERTION)) values.push(textContent);
    attributes.set(name, values);
  }

  for (const statement of childrenOf(assertion, "AttributeStatement")) {
    statement.signed.elements("Attribute", ASSERTION).forEach(add);
    for (const encrypted of childrenOf(statement, "EncryptedAttribute")) {
      add(await layers.decrypt(encrypted, "Attribute"));
    }
  }
  return attributes;
}
