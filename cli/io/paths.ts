import { lstatSync, readlinkSync, realpathSync } from "node:fs";
import { dirname, isAbsolute, join, resolve } from "node:path";
import process from "node:process";

/** The name of an open descriptor, and its process if that is not the one that looks. */
const DESCRIPTOR = /^\/(?:dev|proc\/(\d+)(?:\/task\/\d+)?)\/fd\/(\d+)$/;
const MOST_LINKS = 40;

/**
 * An absolute path to the same entry, whose folder has no symbolic link. The system takes `link/..` to the parent of the
 * link's target, while `resolve` and `realpathSync` strike both out.
 */
export function inRealFolder(path: string): string {
  if (process.platform === "win32") return resolve(path);

  const names = path.split("/");
  const last = names.pop()!;
  const folder = names.reduce(
    (real, name) => realpathSync(join(real, name)),
    isAbsolute(path) ? "/" : realpathSync("."),
  );
  return last === "" ? `${folder}/` : join(folder, last);
}

/** The entry at the end of any symbolic links, whether or not it is there yet. A descriptor is such an end. */
export function followLinks(path: string): string {
  for (let links = 0; links <= MOST_LINKS; links++) {
    path = inRealFolder(path);
    if (DESCRIPTOR.test(path) || !lstatSync(path, { throwIfNoEntry: false })?.isSymbolicLink()) return path;

    const target = readlinkSync(path);
    path = isAbsolute(target) ? target : `${dirname(path)}/${target}`;
  }
  throw new Error("Too many levels of symbolic links");
}

/** The number of the descriptor that a followed path names. It is NaN for one of another process. */
export function descriptorOf(path: string): number | undefined {
  const [, owner, number] = DESCRIPTOR.exec(path) ?? [];
  if (number === undefined) return undefined;
  return owner === undefined || owner === String(process.pid) ? Number(number) : NaN;
}
