"""Writes one small graph as pyarrow, pandas, DuckDB and Spark write it.

Run it from this folder, after `pip install pyarrow pandas duckdb pyspark`. Spark needs Java.
The tests expect every file to hold exactly EDGES.
"""

import decimal
import shutil
from pathlib import Path
from typing import Any

import duckdb
import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq
from pyspark.sql import SparkSession
from pyspark.sql import functions as F

EDGES: list[tuple[int, int]] = [(u, v) for u in range(1, 9) for v in range(1, u)] + [(v, v + 1) for v in range(8, 200)]
SOURCES: list[int] = [u for u, _ in EDGES]
TARGETS: list[int] = [v for _, v in EDGES]


def typed(kind: pa.DataType, spell: Any = int) -> pa.Table:
    return pa.table({"src": pa.array(map(spell, SOURCES), kind), "dst": pa.array(map(spell, TARGETS), kind)})


def with_pyarrow() -> None:
    def write(name: str, table: pa.Table, **options: Any) -> None:
        pq.write_table(table, f"pyarrow-{name}.parquet", store_schema=False, **options)

    plain = typed(pa.int64())
    for codec in ["none", "snappy", "gzip", "zstd", "brotli", "lz4"]:
        write(codec, plain, compression=codec, write_page_checksum=True)
    for kind in [pa.int32(), pa.uint32(), pa.uint64(), pa.int16(), pa.float64(), pa.float32()]:
        write(str(kind), typed(kind))
    write("decimal", typed(pa.decimal128(20, 2), decimal.Decimal))
    write("string", typed(pa.string(), str))
    write("binary", typed(pa.binary(), lambda v: str(v).encode()))
    write("v2", plain, data_page_version="2.0", row_group_size=64, data_page_size=64, write_batch_size=16)
    write("dictionary-fallback", typed(pa.string(), str), dictionary_pagesize_limit=100, data_page_size=64, write_batch_size=16)
    write("delta", plain, use_dictionary=False, column_encoding="DELTA_BINARY_PACKED")
    write("delta-strings", typed(pa.string(), str), use_dictionary=False,
          column_encoding={"src": "DELTA_BYTE_ARRAY", "dst": "DELTA_LENGTH_BYTE_ARRAY"})
    write("split", typed(pa.float64()), use_dictionary=False, column_encoding="BYTE_STREAM_SPLIT")
    write("required", plain.cast(pa.schema([pa.field(name, pa.int64(), nullable=False) for name in ["src", "dst"]])))
    write("nested", pa.table({
        "tags": [["a"]] * len(EDGES), "To": TARGETS, "meta": [{"seen": 1, "note": None}] * len(EDGES), "From": SOURCES,
    }))
    lists = {u: [v for w, v in EDGES if w == u] for u in range(1, 202)}
    write("adjacency", pa.table({"node": list(lists), "neighbors": [v or (None if u % 2 else []) for u, v in lists.items()]}),
          data_page_size=64, write_batch_size=16)

    Path("mixed-parts").mkdir()
    pq.write_table(plain.slice(0, 100), "mixed-parts/a.parquet")
    pq.write_table(typed(pa.string(), str).slice(100).select([1, 0]).rename_columns(["target", "source"]), "mixed-parts/b.parquet")
    pq.write_table(pa.table({"other": pa.array([], pa.null())}), "mixed-parts/empty.parquet")


def with_pandas_and_duckdb() -> None:
    frame = pd.DataFrame({"follows": SOURCES, "whom": TARGETS}, index=[v * v for v in range(len(EDGES))])
    frame.to_parquet("pandas-index.parquet")
    edges = duckdb.from_arrow(typed(pa.int64()))
    edges.write_parquet("duckdb.parquet")
    duckdb.sql("copy (select src::varchar as source_id, dst::uinteger as target_id from edges) "
               "to 'duckdb-v2.parquet' (parquet_version v2, compression zstd)")
    duckdb.sql("copy (select src, list(dst) as dst from edges group by src order by src) to 'duckdb-adjacency.parquet'")


def with_spark() -> None:
    spark = (SparkSession.builder.master("local[1]").config("spark.ui.enabled", "false")
             .config("spark.driver.host", "127.0.0.1").config("spark.driver.bindAddress", "127.0.0.1").getOrCreate())
    edges = spark.createDataFrame(EDGES, "src long, dst long")
    edges.withColumn("day", F.col("src") % 2).write.partitionBy("day").parquet("spark-hive")
    edges.write.option("parquet.writer.version", "v2").option("compression", "lz4").parquet("spark-v2-lz4")
    spark.conf.set("spark.sql.parquet.writeLegacyFormat", "true")
    edges.groupBy("src").agg(F.collect_list("dst").alias("dst")).coalesce(1).write.parquet("spark-legacy-adjacency")
    spark.stop()


if __name__ == "__main__":
    for old in Path().iterdir():
        if old.is_dir():
            shutil.rmtree(old)
    with_pyarrow()
    with_pandas_and_duckdb()
    with_spark()
