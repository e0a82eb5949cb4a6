"""Writes the files beside it, in the current folder. Needs pyarrow."""
import pyarrow as pa
import pyarrow.parquet as pq

SCANS = range(60)


def write(name, time=pa.timestamp("ms", "UTC"), per_second=1000, convert=lambda values: values, **options):
    table = pa.table({
        "time": pa.array([scan * per_second for scan in SCANS], time),
        "Alder": convert(pa.array([60.0 + scan % 7 for scan in SCANS])),
        "Birch": convert(pa.array([45.0 + scan % 5 for scan in SCANS])),
        "Questionable": [None if scan == 3 else 20 <= scan < 40 or scan == 45 for scan in SCANS],
    })
    pq.write_table(table, f"{name}.parquet", data_page_size=1, write_batch_size=42, write_statistics=False, **options)


for codec in "none", "snappy", "gzip", "brotli", "zstd", "lz4":
    write(f"v2-{codec}", compression=codec, data_page_version="2.0", write_page_checksum=True)
write("v1-run-lengths", use_dictionary=False, column_encoding={"Questionable": "RLE"})
write("v1-plain", use_dictionary=False)
write("binary", convert=lambda values: values.cast(pa.string()).cast(pa.binary()))
write("float16", convert=lambda values: values.cast(pa.float16()))
write("durations", pa.duration("ns"), 10**9, compression="none", data_page_version="2.0")
