//! Results for people: diagnosis, waveforms, testbenches, views of a certificate, HTML and JUnit.

pub mod diagnosis;
pub mod pages;
pub mod show;
