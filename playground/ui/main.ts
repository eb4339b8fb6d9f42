// Ties the parts of the page together. All work on documents is the worker's.
import type { Mode, Sample } from "../messages.ts";
import { Controls } from "./controls.ts";
import { DocumentBox } from "./document-box.ts";
import { button, find } from "./dom.ts";
import { Result } from "./result.ts";
import { Runner } from "./runner.ts";

/** How long typing must pause before work starts. */
const PAUSE_MILLISECONDS = 120;

export function start(workerScript: string, samples: Sample[]): void {
  const result = new Result((input, offset) => boxes[input].editAt(offset));
  const controls = new Controls(update);
  const boxes = [find("#first"), find("#second")].map((root) => new DocumentBox(root, update));
  const modeOf = (): Mode => find<HTMLInputElement>("[name=mode]:checked").value as Mode;
  let timer: ReturnType<typeof setTimeout> | undefined;
  let hasAnswer = false;

  const runner = new Runner(workerScript, (report) => {
    result.show(report, hasAnswer);
    hasAnswer = true;
    controls.suggest(report.suggestions);
    report.readings?.forEach((reading, index) => boxes[index].describe(reading));
  });

  function update(): void {
    const mode = modeOf();
    const used = mode === "compare" ? boxes : boxes.slice(0, 1);
    controls.adapt(mode);
    clearTimeout(timer);
    runner.cancel();
    hasAnswer = false;
    if (used.some(({ isEmpty }) => isEmpty)) return result.show(undefined);

    result.wait();
    const job = { mode, inputs: used.map(({ value }) => value), settings: controls.read() };
    timer = setTimeout(() => runner.run(job), PAUSE_MILLISECONDS);
  }

  find("#samples").append(...samples.map(({ mode, name, inputs, settings }) => {
    const element = button("chip", name, () => {
      controls.write(settings ?? {});
      inputs.forEach((input, index) => boxes[index].set(input));
    });
    element.dataset.when = `mode=${mode}`;
    return element;
  }));
  find("#modes").addEventListener("change", update);
  acceptDrops(boxes, controls, modeOf);
  update();
}

/** A file may be dropped anywhere. Left to itself, the browser would open it in place of the page. */
function acceptDrops(boxes: DocumentBox[], controls: Controls, modeOf: () => Mode): void {
  const hasFiles = (event: DragEvent): boolean => event.dataTransfer?.types.includes("Files") ?? false;
  const highlight = (isOn: boolean): boolean => document.body.classList.toggle("dropping", isOn);

  document.addEventListener("dragover", (event) => highlight(hasFiles(event)) && event.preventDefault());
  document.addEventListener("dragleave", () => highlight(false));
  document.addEventListener("drop", (event) => {
    highlight(false);
    if (!hasFiles(event)) return;
    event.preventDefault();

    const [file, another] = event.dataTransfer!.files;
    const place = (event.target as Element).closest("#first, #second, #key")?.id;
    if (place === "key") return void controls.openCertificate(file);
    if (modeOf() !== "compare") return void boxes[0].open(file);

    const isSecond = !another && (place === "second" || (!place && !boxes[0].isEmpty));
    boxes[isSecond ? 1 : 0].open(file);
    if (another) boxes[1].open(another);
  });
}
