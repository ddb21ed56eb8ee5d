//! A simulation whose state is a C struct, which Rust owns and Forth moves.

use forthbind::vm::{Error, Vm};

#[allow(warnings, clippy::all, clippy::restriction)]
mod c {
    include!(concat!(env!("OUT_DIR"), "/particle.rs"));
}

pub use c::{MAX_BOUNCES, particle as Particle};

pub struct Simulation {
    forth: Vm,
}

impl Simulation {
    pub fn new(gravity: f64) -> Result<Self, Error> {
        let mut forth = Vm::new()?;
        forth.capture_output();
        forth.define("gravity", move |stacks| stacks.push_float(gravity))?;
        forth.evaluate(include_str!(concat!(env!("OUT_DIR"), "/particle.fth")))?;
        forth.evaluate(include_str!("rules.fth"))?;
        Ok(Self { forth })
    }

    /// Lets Forth move the particle, and returns what it printed.
    pub fn step(&mut self, particle: &mut Particle, seconds: f64) -> Result<String, Error> {
        self.forth.push(std::ptr::from_mut(particle).expose_provenance() as i64)?;
        self.forth.push_float(seconds)?;
        self.forth.evaluate("step")?;
        Ok(String::from_utf8_lossy(&self.forth.take_output()).into_owned())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn rust_sees_what_forth_does_to_the_struct() -> Result<(), Error> {
        let mut simulation = Simulation::new(-8.0)?;
        let mut particle = Particle { height: 3.0, ..Particle::default() };

        assert_eq!(simulation.step(&mut particle, 0.5)?, "");
        assert_eq!((particle.height, particle.speed), (1.0, -4.0));

        assert_eq!(simulation.step(&mut particle, 0.5)?, "bounce 1 \n");
        assert_eq!((particle.height, particle.speed, particle.resting()), (0.0, 4.0, 0));

        particle.bounces = MAX_BOUNCES as u8 - 1;
        simulation.step(&mut particle, 1.0)?;
        assert_eq!(particle.resting(), 1);
        Ok(())
    }

    #[test]
    fn the_build_script_tells_cargo_of_each_header() {
        let directives = std::fs::read_to_string(concat!(env!("OUT_DIR"), "/../output")).unwrap();
        let watched: Vec<_> = directives.lines().filter_map(|l| l.strip_prefix("cargo:rerun-if-changed=")).collect();
        for header in ["particle.h", "stdint.h"] {
            assert!(watched.iter().any(|path| path.ends_with(header)), "{header} is not in {watched:?}");
        }
    }
}
