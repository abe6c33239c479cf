//! Format 1 is frozen: every version must accept all that is in certs/.

use crate::programs::Desk;

/// The paths of all the certificates, from certs/.
fn certificates(desk: &Desk) -> Vec<String> {
    desk.run("find * -name '*.cert'").exits(0).stdout.lines().map(String::from).collect()
}

#[test]
fn every_example_is_accepted() {
    let desk = Desk::with("");
    let mut unlisted = certificates(&desk);
    for line in desk.text("examples.tsv").lines().skip(1) {
        let [product, code, _, check] = line.split('\t').collect::<Vec<_>>()[..] else { panic!("{line}") };
        let folder = product.split_once('/').unwrap().0;
        assert_eq!(desk.run(&format!("cd {folder} && {check}")).exits(code.parse().unwrap()).stderr, "");
        unlisted.retain(|path| !path.starts_with(product.trim_start_matches("./")));
    }
    assert_eq!(unlisted, [""; 0]);
}
