//! The steps of the shown tick's messages, and the one that the map is at.

use crate::kinds::{KindFilter, KindStyle, KindStyles};
use bettinet_record::trace::{Flow, FlowBuilder, Hop, LoggedEvents, Step};

pub struct MessageSteps {
    pub flow: Flow,
    /// For each of the flow's kinds.
    pub styles: Vec<KindStyle>,
    pub is_shown: Vec<bool>,
    /// The steps that have a hop of a kind that is shown.
    shown_steps: Vec<usize>,
    /// Into `shown_steps`.
    position: usize,
}

impl MessageSteps {
    pub fn new(logged: &LoggedEvents, styles: &mut KindStyles, filter: &KindFilter) -> Self {
        let mut builder = FlowBuilder::default();
        for event in &logged.events {
            builder.add(event);
        }
        let flow = builder.finish(!logged.is_cut);
        let styles = flow.kinds.iter().map(|kind| styles.of(kind)).collect();
        let mut steps = Self { flow, styles, is_shown: Vec::new(), shown_steps: Vec::new(), position: 0 };
        steps.apply(filter);
        steps
    }

    /// Stays at the same step, or else goes to the next that is left.
    pub fn apply(&mut self, filter: &KindFilter) {
        let current = self.shown_steps.get(self.position).copied().unwrap_or(0);
        self.is_shown = self.flow.kinds.iter().map(|kind| filter.shows(kind)).collect();
        let steps = &self.flow.steps;
        let shown_steps = (0..steps.len()).filter(|&step| self.shown_hops(&steps[step]).next().is_some());
        self.shown_steps = shown_steps.collect();
        let next = self.shown_steps.partition_point(|&step| step < current);
        self.position = if next < self.count() { next } else { 0 };
    }

    pub fn count(&self) -> usize {
        self.shown_steps.len()
    }

    /// From 0.
    pub fn position(&self) -> usize {
        self.position
    }

    pub fn has_next(&self) -> bool {
        self.position + 1 < self.count()
    }

    pub fn move_by(&mut self, steps: isize) {
        self.position = self.position.saturating_add_signed(steps).min(self.count().saturating_sub(1));
    }

    /// The current step for 0, the one before it for 1, and so on.
    pub fn step(&self, age: usize) -> Option<&Step> {
        let &step = self.shown_steps.get(self.position.checked_sub(age)?)?;
        Some(&self.flow.steps[step])
    }

    /// Those of the current step whose kind is shown.
    pub fn hops_on_map(&self) -> impl Iterator<Item = &Hop> {
        self.step(0).into_iter().flat_map(|step| self.shown_hops(step))
    }

    pub fn shown_hops<'a>(&self, step: &'a Step) -> impl Iterator<Item = &'a Hop> {
        step.hops.iter().filter(|hop| self.is_shown[hop.kind])
    }
}
