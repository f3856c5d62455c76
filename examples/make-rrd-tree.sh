#!/bin/sh
# Makes the tree in rrd/, laid out as collectd does. It needs rrdtool.
# Each file holds one made-up day, which ends at 2026-01-02T00:00:00Z.
set -eu
cd "$(dirname "$0")"
start=1767225600

# make FILE LEVEL DATA_SOURCE...
make() {
  file="rrd/$1" level=$2
  shift 2
  mkdir -p "$(dirname "$file")"
  rrdtool create "$file" --start "$start" --step 600 $(printf 'DS:%s:GAUGE:1200:0:U ' "$@") \
    RRA:AVERAGE:0.5:1:144 RRA:MAX:0.5:6:24
  rrdtool update "$file" $(awk -v start="$start" -v level="$level" -v count=$# 'BEGIN {
    for (row = 1; row <= 144; row++) {
      printf "%d", start + row * 600
      for (n = 1; n <= count; n++) printf ":%.3f", level * (1 + sin(row / 23 + level) / 2 + sin(row * 1.7) / (6 * n))
      print ""
    }
  }')
}

for entry in web1:1 web2:2 db1:3; do
  host=${entry%:*} weight=${entry#*:}
  make "${host}_example_net/load/load.rrd" "$weight" shortterm midterm longterm
  make "${host}_example_net/cpu/percent-user.rrd" "${weight}5" value
  make "${host}_example_net/memory/memory-used.rrd" "${weight}000000000" value
done
