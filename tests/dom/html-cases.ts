// Cases for a DOM that follows the HTML standard. A browser can run them too.
import { outcomeOf } from "./cases.ts";

const XMLNS = 'xmlns="http://www.w3.org/1999/xhtml"';
const MALFORMED = ["", "text", "<a><b></a>", "<a/><b/>", '<svg xmlns="http://www.w3.org/2000/svg"><g></svg>'];

function memberNames(node) {
  const prototype = Object.getPrototypeOf(node);
  return prototype ? [...Object.getOwnPropertyNames(prototype), ...memberNames(prototype)] : [];
}

function* cases(parser) {
  for (const xml of MALFORMED) {
    const document = parser.parseFromString(xml, "text/xml");
    yield { name: xml, node: document, expected: /^syntax.*parsererror/ };
    yield { name: xml, node: document.documentElement, expected: /^syntax.*parsererror/ };
  }

  for (const content of ["", "1"]) {
    const node = parser.parseFromString(`<template ${XMLNS}>${content}</template>`, "text/xml").documentElement;
    node.append("2");
    yield { name: "appended", node, expected: content ? /^syntax.*template/ : `<template ${XMLNS}>2</template>` };
  }

  const blank = parser.parseFromString("", "text/html");
  const names = new Set([...memberNames(blank), ...memberNames(blank.createElement("form")), "content", "data"]);
  for (const name of names) {
    const form = `<form id="f" name="${name}">1<input name="${name}"></input><b>2</b></form>`;
    const xml = `<html ${XMLNS}><head></head><body><p></p>${form}<i>3</i></body></html>`;

    for (const type of ["text/html", "application/xhtml+xml"]) {
      const document = parser.parseFromString(xml, type);
      const find = (tag: string) => blank.querySelector.call(document, tag);
      yield { name, node: document, expected: xml };
      yield { name, node: find("form"), expected: form.replace("<form", `$& ${XMLNS}`) };
      yield { name, node: find("b"), expected: `<b ${XMLNS}>2</b>` };
      yield { name, node: find("i"), expected: `<i ${XMLNS}>3</i>` };
    }
  }
}

/** What goes wrong with the DOM of this parser. */
export function htmlProblemsOf(parser): string[] {
  return [...cases(parser)].flatMap(({ name, node, expected }) => {
    const outcome = outcomeOf(node);
    return (typeof expected === "string" ? outcome === expected : expected.test(outcome)) ? [] : `${name}: ${outcome}`;
  });
}
