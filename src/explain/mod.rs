//! Results for people: diagnosis, waveforms, testbenches, views of a certificate, HTML and JUnit.

pub mod advice;
pub mod diagnosis;
pub mod pages;
pub mod screen;
pub mod show;
pub mod trace;
