#!/bin/sh
# Has GDAL write the made-up distributor of layers/ again, as a geodatabase and as a GeoPackage.
set -eu
cd "$(dirname "$0")"
here=$PWD
work=$(mktemp -d)
trap 'rm -r "$work"' EXIT
cp layers/*.csv "$work"
cd "$work"
for file in *.csv; do
    head -n 1 "$file" | tr , '\n' |
        sed -E 's/^(COMP|ENE_..|DIC_..)$/Real/; t; s/^(FIC_..|TLCD)$/Integer/; t; /^WKT$/b; s/.*/String/' |
        paste -s -d , >"${file}t"
    case $file in
    SSDMT.csv) shape="-nlt MULTILINESTRING -a_srs EPSG:4674" ;;
    UN*) shape="-nlt POINT -a_srs EPSG:4674" ;;
    *) shape="-nlt NONE" ;;
    esac
    ogr2ogr -f OpenFileGDB -append $shape -oo KEEP_GEOM_COLUMNS=NO made-up.gdb "$file"
    ogr2ogr -f GPKG -append $shape -oo KEEP_GEOM_COLUMNS=NO -lco SPATIAL_INDEX=NO made-up.gpkg "$file"
done
python3 -m zipfile -c "$here/made-up.gdb.zip" made-up.gdb
gzip -9 -n <made-up.gpkg >"$here/made-up.gpkg.gz"
