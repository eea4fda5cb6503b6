//! Why does this sensor hold this value? The chain of messages back to the event that changed it. And with a
//! base station, what became of that event?

mod answer;
mod explanation;
mod history;
mod journey;
mod journey_text;
mod region;
mod search;
mod text;

pub use answer::Answer;
