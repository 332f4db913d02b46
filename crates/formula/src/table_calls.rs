//! The calls of tables in a formula.

use crate::{Formula, Node, Variable};

impl Formula {
    /// Whether it calls any table.
    pub fn uses_tables(&self) -> bool {
        self.nodes.iter().any(|node| matches!(node, Node::Table(..)))
    }

    /// Each use of the table called `name`, as the variables in each of its arguments.
    pub fn table_arguments(&self, name: &str) -> Vec<Vec<Vec<Variable>>> {
        let variables = |&root: &usize| Self::rooted_at(&self.nodes, root).variables().collect();
        let of_node = |node: &Node| match node {
            Node::Table(table, arguments) if *table.name == *name => {
                Some(arguments[..table.rank].iter().map(variables).collect())
            }
            _ => None,
        };
        self.nodes.iter().filter_map(of_node).collect()
    }
}
