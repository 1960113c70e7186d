#!/usr/bin/env bash
# write.sh EXECUTABLE FORMAT: writes that format's database and answers beside this script.
set -euo pipefail
executable=$(realpath "$1") target=$(dirname "$(realpath "$0")")/format-$2
cd "$(mktemp -d)"
export TZ=UTC GRIDKEEP_DB=sample.db
gridkeep() { "$executable" "$@" >/dev/null 2>>messages; }
trap 'cat messages >&2' ERR

gridkeep import sample
gridkeep config currency 'R$'
gridkeep calibrate lifetimes
gridkeep calibrate lines
gridkeep calibrate generators
gridkeep calibrate saifi
gridkeep calibrate failures --cause vegetation
gridkeep calibrate degradation --apply
gridkeep trial --feeder F1 --seeds 2
gridkeep plan inspection --line IZPD --uncertainty monte-carlo
gridkeep plan vegetation --points 10 --start 2027-01-01
gridkeep plan generation --system RTS
gridkeep plan portfolio --points 3
gridkeep plan distribution --feeder Riverside --points 12 --start 2027-01-01
last=$("$executable" --json runs show | grep -o '"plan": *[0-9]*' | tail -n 1 | tr -dc 0-9)
gridkeep label $((last - 7)) Preferred
gridkeep approve $((last - 7)) --note Agreed
gridkeep compare $((last - 7)) $((last - 3)) --save 'Two limits' --note 'For the budget meeting'

questions=('imports list' 'runs list' 'plans' 'feeders' 'indices --by year' 'indices --by cause --rules ieee1366'
    "comparisons show 'Two limits'")
for run in $(seq 12); do questions+=("runs show $run"); done
# Not the approved plan, whose jobs fall due as time passes.
for plan in 1 2 $((last - 15)) $((last - 13)) $((last - 6)); do questions+=("show $plan"); done
separator='{'
for question in "${questions[@]}"; do
    printf '%s"%s":' "$separator" "$question"
    eval "\"\$executable\" --json $question" 2>>messages
    separator=,
done >answers.json
echo '}' >>answers.json

gzip -9nc sample.db >"$target.db.gz"
gzip -9nc answers.json >"$target.json.gz"
rm -r "$PWD"
