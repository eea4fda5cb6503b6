use bettinet_topology::{Network, SensorId};
use std::fmt::Arguments;

/// What is wrong in one tick. All is counted, and the first few are spelled out.
pub struct Problems<'a> {
    network: &'a Network,
    listed: Vec<String>,
    count: usize,
}

impl<'a> Problems<'a> {
    const LISTED: usize = 8;

    pub fn new(network: &'a Network) -> Self {
        Self { network, listed: Vec::new(), count: 0 }
    }

    pub fn add(&mut self, problem: Arguments) {
        self.count += 1;
        if self.listed.len() < Self::LISTED {
            self.listed.push(problem.to_string());
        }
    }

    pub fn at(&mut self, sensor: SensorId, problem: Arguments) {
        let network = self.network;
        self.add(format_args!(
            "sensor {}: {problem}",
            std::fmt::from_fn(|out| out.write_str(&network.name(sensor)))
        ));
    }

    pub fn is_empty(&self) -> bool {
        self.count == 0
    }

    pub fn into_list(mut self) -> Vec<String> {
        if self.count > Self::LISTED {
            self.listed.push(format!("and {} more", self.count - Self::LISTED));
        }
        self.listed
    }
}
