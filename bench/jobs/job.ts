import type { BenchDocument, Row } from "../measure.ts";
import type { Peers } from "../peers.ts";

/** Measures one document. It gives nothing for a document that it does not apply to. */
export type Job = (document: BenchDocument, peers: Peers) => Promise<Pick<Row, "ratio" | "detail"> | undefined>;
