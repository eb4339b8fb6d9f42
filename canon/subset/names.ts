import { isObject, isString, type Rule } from "../../base/arguments.ts";
import { isNcName } from "../../base/characters.ts";
import { hasName, type Named } from "../../tree/tape.ts";
import type { Name } from "../options.ts";

export function matchesName({ localName, namespace }: Name, named: Named): boolean {
  return hasName(named, localName, namespace);
}

export function matchesAny(names: readonly Name[] | undefined, named: Named): boolean {
  return names !== undefined && names.some((name) => matchesName(name, named));
}

export function hasOnly(value: unknown, ...keys: string[]): value is Record<string, unknown> {
  return isObject(value) && Object.keys(value).every((key) => keys.includes(key) || value[key] === undefined);
}

export function isLocalName(value: unknown): boolean {
  return isString(value) && isNcName(value);
}

export function isName(value: unknown): value is Name {
  return hasOnly(value, "localName", "namespace") && isLocalName(value.localName) &&
    (value.namespace === undefined || isString(value.namespace));
}

export function isId(value: unknown): value is { id: string } {
  return hasOnly(value, "id") && isString(value.id);
}

export const NAME: Rule = [isName, "{ localName, namespace? }, with no prefix in localName"];
