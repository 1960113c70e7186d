#!/usr/bin/env bash
# write.sh EXECUTABLE FORMAT: writes that format's database and answers beside this script.
set -euo pipefail
executable=$(realpath "$1") target=$(dirname "$(realpath "$0")")/format-$2
cases=$(dirname "$target")/../cases
cd "$(mktemp -d)"
export TZ=UTC GRIDKEEP_DB=sample.db
gridkeep() { "$executable" "$@" >/dev/null 2>>messages; }
trap 'cat messages >&2' ERR

gridkeep import sample
gridkeep config currency 'R$'
cp "$cases/bdgd/made-up.gdb.zip" .
gridkeep import bdgd made-up.gdb.zip
gridkeep edit equipment --where feeder=Riverside --where equipment=LN-001 --set repair_hours=6
gridkeep calibrate lifetimes
gridkeep calibrate lines
gridkeep calibrate generators
gridkeep calibrate zones --feeder Riverside
gridkeep calibrate backtest
gridkeep calibrate saifi --saidi --feeder Alder --apply
gridkeep calibrate failures --cause vegetation --apply
gridkeep calibrate degradation --apply
gridkeep trial --feeder F1 --seeds 2
gridkeep plan distribution --feeder Riverside --budget-front 5000,10000,20000 --objective interruptions --start 2027-01-01
gridkeep plan distribution --feeder Alder --saifi-limit 6 --confidence 0.9 --look-ahead 1 --draws 10
gridkeep plan portfolio --feeder Ash --feeder Birch --objective cost --interruption-cost 5
gridkeep plan inspection --line Ridgeway --uncertainty monte-carlo
gridkeep plan generation --system RTS
gridkeep plan vegetation --points 10 --along-network --split-long --km-limit 35 --start 2027-01-01
gridkeep label 2 Preferred
gridkeep approve 2 --note Agreed
gridkeep compare 1 2 3 --save 'Three budgets' --note 'For the budget meeting'

questions=('imports list' 'runs list' 'plans' 'feeders' 'indices --by year' 'indices --by cause --rules ieee1366'
    'jobs 2 --year 2027' "comparisons show 'Three budgets'")
for run in $(seq 15); do questions+=("runs show $run"); done
# Not the approved plan, whose jobs fall due as time passes.
for plan in 1 4 5 6 7 12; do questions+=("show $plan"); done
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
