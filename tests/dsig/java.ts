import { existsSync } from "node:fs";
import { isInstalled, outputOf, projectFile } from "../../scripts/tools.ts";

/** Santuario and what it needs, where Debian puts them. */
const JARS = ["xmlsec", "slf4j-api", "slf4j-nop", "commons-codec"]
  .map((name) => `/usr/share/java/${name}.jar`);

export const HAS_JAVA = isInstalled("javac");
export const HAS_JARS = HAS_JAVA && JARS.every((jar) => existsSync(jar));

/** Runs a Java file of the tests from its source, and returns the lines that it prints. */
export function runJava(path: string, args: string[], folder: string): string[] {
  const command = ["java", "-XX:TieredStopAtLevel=1", "-cp", JARS.join(":"), projectFile(`tests/${path}`), ...args];
  return outputOf(command, folder).trim().split(/\r?\n/);
}
