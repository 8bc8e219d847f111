//! Tables of constants, flattened into one [`Setting`] for each list of values.

use std::sync::Arc;

use toml::de::DeValue;
use weft3d::Stage;

use super::Reader;
use super::node::Node;
use crate::error::Result;
use crate::expression::Expression;
use crate::plan::{Need, Setting, Value};

impl Reader<'_> {
    /// The entries of `owner`'s table `key`.
    pub(super) fn settings(
        &mut self,
        owner: Node,
        key: &str,
        stage: Option<Stage>,
        need: Need,
    ) -> Result<Vec<Arc<Setting>>> {
        let mut pending: Vec<(String, Node)> =
            owner.entries_of(key).into_iter().rev().map(|node| (node.key.to_owned(), node)).collect();
        let mut settings = Vec::new();
        while let Some((path, node)) = pending.pop() {
            let first_new = pending.len();
            // Each part's path repeats that of the whole, so the text does not bound them.
            let mut repeat_path = |parts: usize| node.blame(self.budget.spend(2 * parts as u64 * path.len() as u64));
            if is_struct(node) {
                let members = node.entries();
                repeat_path(members.len())?;
                pending.extend(members.into_iter().map(|member| (format!("{path}.{}", member.key), member)));
            } else if node.items().any(is_struct) {
                repeat_path(node.items().count())?;
                pending.extend(node.items().enumerate().map(|(index, element)| (format!("{path}[{index}]"), element)));
            } else {
                let mut values = Vec::new();
                self.values(node, &mut values)?;
                settings.push(Arc::new(Setting { origin: node.origin(), stage, path, values, need }));
            }
            pending[first_new..].reverse();
        }
        Ok(settings)
    }

    fn values(&self, node: Node, values: &mut Vec<Value>) -> Result<()> {
        match node.value {
            DeValue::Array(_) => node.items().try_for_each(|item| self.values(item, values))?,
            DeValue::Boolean(flag) => values.push(Value::Number(f64::from(u8::from(*flag)))),
            DeValue::String(text) => values.push(node.blame(Expression::parse(text, &self.plan.cameras))?.into()),
            DeValue::Table(_) if !is_struct(node) => {
                values.extend(node.need("int")?.list(|item| item.integer().map(Value::Integer))?);
            }
            _ => values.push(Value::Number(node.number()?)),
        }
        Ok(())
    }
}

/// `{ int = ... }` marks integers; no struct can have a member of that name.
fn is_struct(node: Node) -> bool {
    node.value.as_table().is_some_and(|table| table.len() != 1 || node.get("int").is_none())
}
