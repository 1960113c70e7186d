//! The user's own rules for classing causes.

use super::Store;
use crate::error::Result;
use crate::model::cause::{CauseClass, CauseRule, Classifier};

impl Store {
    /// The user's rules, newest first, and then the built-in ones.
    pub fn classifier(&self) -> Result<Classifier> {
        let rule = |(words, class): &(String, String)| {
            CauseRule::new(words, CauseClass::from_name(class)?)
        };
        Ok(Classifier::new(self.cause_rules()?.iter().filter_map(rule).collect()))
    }

    pub(super) fn cause_rules(&self) -> Result<Vec<(String, String)>> {
        self.rows("SELECT words, class FROM cause_rules ORDER BY id DESC", [], |row| {
            Ok((row.get(0)?, row.get(1)?))
        })
    }

    /// Takes the place of any rule with the same words.
    pub fn add_cause_rule(&self, rule: &CauseRule) -> Result<()> {
        let sql = "INSERT OR REPLACE INTO cause_rules (words, class) VALUES (?1, ?2)";
        self.write(|transaction| {
            Ok(transaction.execute(sql, (rule.phrase(), rule.class.name())).map(drop)?)
        })
    }

    pub fn remove_cause_rule(&self, rule: &CauseRule) -> Result<()> {
        let sql = "DELETE FROM cause_rules WHERE words = ?1";
        self.write(|transaction| Ok(transaction.execute(sql, [rule.phrase()]).map(drop)?))
    }
}
