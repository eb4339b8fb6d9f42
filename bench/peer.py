"""Times a Python canonicalizer in its own process.

Usage: peer.py JOB FILE. Prints the SHA-256 of the output. Then, for each count read from standard input,
it runs the job that many times and prints the milliseconds of one run.
"""
import hashlib
import sys
import time


def with_lxml(exclusive):
    from lxml import etree

    parser = etree.XMLParser(attribute_defaults=True, huge_tree=True)
    return lambda data: etree.tostring(
        etree.fromstring(data, parser).getroottree(), method="c14n", exclusive=exclusive, with_comments=False
    )


def with_element_tree(rewrite):
    from xml.etree.ElementTree import canonicalize

    return lambda data: canonicalize(data, strip_text=True, rewrite_prefixes=rewrite).encode()


job, path = sys.argv[1:]
run = with_element_tree(job == "rewrite") if job in ("trim", "rewrite") else with_lxml(job == "exc-c14n")
with open(path, "rb") as file:
    document = file.read()
print(hashlib.sha256(run(document)).hexdigest(), flush=True)
for line in sys.stdin:
    start = time.perf_counter()
    for _ in range(int(line)):
        run(document)
    print((time.perf_counter() - start) * 1000 / int(line), flush=True)
