//! Approving a plan, with what the approver should know.

use super::calibrations::doubts_behind;
use super::freshness::Freshness;
use super::opening::open;
use crate::error::Result;
use crate::store::Store;

/// Approves the plan, and gives the warnings that go with it.
pub fn approve(store: &Store, plan: i64, note: Option<&str>) -> Result<Vec<String>> {
    let opened = open(store, plan)?;
    let cure = format!(
        "`gridkeep rescore {plan}` scores it on today's, and `gridkeep approve {plan} --withdraw` \
         takes this back."
    );
    let mut warnings = Vec::from_iter(Freshness::of(store, &opened.run)?.warning(&cure));
    warnings.extend(doubts_behind(store, &opened.run)?);
    store.approve(plan, note, &opened.plan.commitment()?)?;
    for (rival, name) in store.rival_approvals(plan)? {
        let approver = store.plan(rival)?.approved_by.unwrap_or_default();
        warnings.push(format!(
            "Approved already, by {approver}: plan {rival}, which covers {name} for some of the \
             same time. If this one replaces it, use `gridkeep approve {rival} --withdraw`."
        ));
    }
    Ok(warnings)
}

/// Lists the jobs of plans that were approved in format 1. No SQL can unpack them, so the
/// migration leaves this to the first command that writes.
pub fn spell_out_old_approvals(store: &Store) -> Result<()> {
    for plan in store.approvals_not_spelled_out()? {
        // A damaged plan must not keep anyone from writing. `check` reports it.
        if let Ok(commitment) = open(store, plan).and_then(|opened| opened.plan.commitment()) {
            store.spell_out_approval(plan, &commitment)?;
        }
    }
    Ok(())
}
