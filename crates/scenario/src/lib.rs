//! Scenario files, generated fields and readers of recorded data.
