/** A tag for templates of XML. Each value becomes text, in an element or in an attribute, whatever it holds. */
export function markup(parts: TemplateStringsArray, ...values: (string | number)[]): string {
  const escaped = values.map((value) => `${value}`.replace(/[&<>"'\t\n\r]/g, (one) => `&#${one.charCodeAt(0)};`));
  return String.raw({ raw: parts }, ...escaped);
}
