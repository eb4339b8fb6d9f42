import { existsSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";

const proseOf = (path: string) => readFileSync(path, "utf8").replace(/^```[^]*?^```/gm, "");

/** As GitHub makes them. */
function anchorsOf(path: string) {
  const headings = proseOf(path).match(/(?<=^#+ ).*/gm) ?? [];
  return headings.map((heading) => heading.toLowerCase().replace(/[^\w -]/g, "").replaceAll(" ", "-"));
}

/** The relative links of a page that lead to no file, or to no heading in it. */
export function brokenLinks(page: string) {
  const links = proseOf(page).match(/(?<=\]\()(?!\w+:)[^)]+/g) ?? [];
  return links.filter((link) => {
    const [file, anchor] = link.split("#");
    const target = file ? join(dirname(page), file) : page;
    return !existsSync(target) || (anchor !== undefined && !anchorsOf(target).includes(anchor));
  }).map((link) => `${page}: ${link}`);
}
