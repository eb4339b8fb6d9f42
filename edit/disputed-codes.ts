// The codes of legacy encodings that xmlsec1 or Java refuses, or reads as other characters than the Encoding Standard.
// They were measured for every label, with libxml2 2.9.14 on glibc's iconv and with Java 17. tests/edit/ measures again.
import { NON_ASCII } from "../base/ascii.ts";
import { encodingOf } from "../parser/encoding/labels.ts";

interface Dispute {
  readonly encoding: string;
  /** The standard gives one name to encodings that other readers tell apart. The first row that fits counts. */
  readonly labels?: RegExp;
  /** Whether other readers know only ASCII and the pairs of bytes from A1 on, without Microsoft's extension. */
  readonly isPlainEuc?: boolean;
  /** Codes and ranges of codes. A pair in a single-byte encoding is a letter and a mark that iconv joins. */
  readonly codes: string;
}

const FIRST_EUC_BYTE = 0xa1;

/** As EUC-JP spells them. */
const JIS_X_0208 = "A1BD A1C1-A1C2 A1DD A1F1-A1F2 A2CC ADA1-ADFC F9A1-FCFE";

const DISPUTES: readonly Dispute[] = [
  { encoding: "koi8-r", labels: /^koi8$/, codes: "80-BF FF" },
  { encoding: "koi8-u", labels: /^koi8-ru$/, codes: "93 96-99 9B-9D 9F" },
  { encoding: "koi8-u", codes: "AE BE" },
  { encoding: "macintosh", codes: "C6 F0" },
  { encoding: "windows-874", labels: /^tis-620$/, codes: "80-A0" },
  { encoding: "windows-874", labels: /874/, codes: "81-84 86-90 98-9F" },
  { encoding: "windows-1250", codes: "81 83 88 90 98" },
  { encoding: "windows-1251", codes: "98" },
  { encoding: "windows-1252", codes: "81 8D 8F-90 9D" },
  { encoding: "windows-1253", codes: "81 88 8A 8C-90 98 9A 9C-9F" },
  { encoding: "windows-1254", labels: /1254/, codes: "81 8D-90 9D-9E" },
  {
    encoding: "windows-1255",
    codes: `81 8A 8C-90 9A 9C-9F CA D6C7 E0C7-E0C8 E0CC E1CC E1CF E2CC E3CC E4CC E5C9 E5CC E6CC E8CC E9C4 E9CC EACC
      EBCC EBCF ECCC EECC F0CC F1CC F3CC F4CC F4CF F6CC F7CC F8CC F9CC F9D1-F9D2 FACC`,
  },
  { encoding: "windows-1257", codes: "81 83 88 8A 8C 90 98 9A 9C 9F" },
  { encoding: "windows-1258", codes: "81 8A 8D-90 9A 9D-9E D3DE D6DE DADE F3DE F6DE FADE" },
  {
    encoding: "shift_jis",
    labels: /^x-sjis$/,
    codes: "5C 7E-7F 815C 8160-8161 817C 8191-8192 81CA 8740-879C ED40-FC4B",
  },
  { encoding: "shift_jis", labels: /jis|kanji/, codes: "5C 7E 815C 8160-8161 817C 8191-8192 81CA 8740-879C ED40-FC4B" },
  // Only Node reads the last two ranges, which are IBM's.
  { encoding: "euc-jp", codes: `${JIS_X_0208} 8EE0-8EE2 8FF3A1-8FF3B7` },
  { encoding: "iso-2022-jp", codes: `${JIS_X_0208} 8EA1-8EDF` },
  { encoding: "euc-kr", labels: /^(?!windows-949)/, isPlainEuc: true, codes: "" },
  {
    encoding: "gbk",
    labels: /gbk/,
    codes: `80 A140-A1A0 A240-A2A0 A2AB-A2B0 A2E3-A2E4 A2EF-A2F0 A2FD-A3A0 A440-A4A0 A4F4-A5A0 A5F7-A6A0 A6B9-A6C0
      A6D9-A6DF A6EC-A6ED A6F3 A6F6-A7A0 A7C2-A7D0 A7F2-A7FE A892 A896-A8A0 A8BC A8BF A8C1-A8C4 A8EA-A8FE A958
      A95B A95D-A95F A989-A995 A997-A9A3 A9F0-A9FE AAA1-AAFE ABA1-ABFE ACA1-ACFE ADA1-ADFE AEA1-AEFE AFA1-AFFE
      D7FA-D7FE F8A1-F8FE F9A1-F9FE FAA1-FAFE FBA1-FBFE FCA1-FCFE FDA1-FDFE FE50-FEFE 81308130-FE39FE39`,
  },
  {
    encoding: "gbk",
    isPlainEuc: true,
    codes: `A1A4 A1AA A2A1-A2B0 A2E3-A2E4 A2EF-A2F0 A2FD-A2FE A3A7 A4F4-A4FE A5F7-A5FE A6B9-A6C0 A6D9-A6FE A7C2-A7D0
      A7F2-A7FE A8BB-A8C4 A8EA-A9A3 A9F0-AFFE D7FA-D7FE F8A1-FEFE`,
  },
  { encoding: "gb18030", codes: "80 A3A0 FE51-FE53 FE6C FE76 FE91 82359037-82359134 84318236-84318335" },
  {
    encoding: "big5",
    labels: /hkscs/,
    codes: `8862 8864 88A3 88A5 8E69 8E6F 8E7E 8EAB 8EB4 8ECD 8ED0 8F57 8F69 8F6E 8FCB-8FCC 8FFE 906D 907A 90DC 90F1
      91BF 9244 92AF-92B2 92C8 92D1 9447 94CA 95D9 9644 96ED 96FC 9B76 9B78 9B7B 9BC6 9BDE 9BEC 9BF6 9C42 9C53
      9C62 9C68 9C6B 9C77 9CBC-9CBD 9CD0 9D57 9D5A 9DC4 9EA9 9EEF 9EFD 9F60 9F66 9FCB 9FD8 A063 A077 A0D5 A0DF
      A0E4 A145 A14E A15A A1C2-A1C3 A1C5 A1E3 A1F2-A1F3 A1FE-A242 A244 A246-A247 A2CC A2CE A3C0-A3E1 C6CF C6D3
      C6D5 C6D7 C6DE-C6DF FA5F FA66 FABD FAC5 FAD5 FB48 FBB8 FBF3 FBF9 FC4F FC6C FCB9 FCE2 FCF1 FDB7-FDB8 FDBB
      FDF1 FE52 FE6F FEAA FEDD`,
  },
  {
    encoding: "big5",
    codes: `8740-A0FE A145 A14E A15A A1C2-A1C3 A1C5 A1E3 A1F2-A1F3 A1FE-A242 A244 A246-A247 A3C0-A3E1 C6A1-C8FE
      F9D6-FEFE`,
  },
];

/** Tells whether a code, which is its bytes as one big-endian number, is disputed under this label. */
export function disputedIn(label: string): (code: number) => boolean {
  const name = encodingOf(label);
  const dispute = DISPUTES.find(({ encoding, labels }) =>
    encoding === name && (labels?.test(label.toLowerCase()) ?? true)
  );
  const ranges = Array.from(dispute?.codes.matchAll(/(\w+)(?:-(\w+))?/g) ?? [], ([, first, last = first]) => ({
    first: parseInt(first, 16),
    last: parseInt(last, 16),
  }));

  return (code) => {
    if (dispute?.isPlainEuc && !isEuc(code)) return true;
    return ranges.some(({ first, last }) => first <= code && code <= last);
  };
}

function isEuc(code: number): boolean {
  if (code < NON_ASCII) return true;
  return code <= 0xffff && code >> 8 >= FIRST_EUC_BYTE && (code & 0xff) >= FIRST_EUC_BYTE;
}
