//! `--html` and `--junit`.

use insta::assert_snapshot;

use super::{ADDERS, numbered, write_names, write_outputs};
use crate::programs::Desk;

const MARKUP: [&str; 4] = [
    "<script>document.title='owned'</script>",
    "\"><img src=x onerror=\"document.title='owned'\">",
    "</td></tr></table><!--",
    "a&amp;b]]>\u{1}\u{ffff}",
];

/// Opens `page.html` in Chromium, runs `script` in it, and returns the script's result.
fn in_browser(desk: &Desk, script: &str) -> serde_json::Value {
    let probe = format!(
        r#"<script>{{
        const type = (text) => {{ search.value = text; search.dispatchEvent(new Event("input")); }};
        const shown = () => rows.filter((row) => row.offsetHeight > 0).map((row) => row.cells[0].textContent);
        const bytes = new TextEncoder().encode(JSON.stringify((() => {{ {script} }})()));
        document.documentElement.textContent = `[[${{bytes.join()}}]]`; }}</script>"#
    );
    desk.write("probed.html", desk.text("page.html") + &probe);
    let browser = "chromium --headless --no-sandbox --disable-gpu --disable-background-networking";
    let page = desk.run(&format!("{browser} --user-data-dir=profile --dump-dom probed.html")).exits(0).stdout;
    let bytes = page.split_once("[[").unwrap().1.split_once("]]").unwrap().0.split(',');
    serde_json::from_slice(&bytes.map(|byte| byte.parse().unwrap()).collect::<Vec<u8>>()).unwrap()
}

fn reports_full_of_markup() -> Desk {
    let desk = Desk::new();
    write_names(&desk, "<b>in</b>", &MARKUP);
    desk.run("mv g.aag '<i>.aag' && eclor prove '<i>.aag' r.aag --html page.html --junit cases.xml").exits(1);
    desk
}

#[test]
fn names_full_of_markup_stay_text() {
    let desk = reports_full_of_markup();
    for text in [desk.text("page.html"), desk.text("cases.xml")] {
        let tags = ["<b>", "<i>", "<img", "<!--", "]]>", "\u{1}", "\u{ffff}", "://", "<script>document"];
        assert!(!tags.iter().any(|tag| text.contains(tag)) && text.contains("&lt;b&gt;in"), "{text}");
    }
}

#[test]
#[ignore = "needs chromium and python3"]
fn a_browser_and_an_xml_parser_take_them_as_text() {
    let desk = reports_full_of_markup();
    let found = in_browser(
        &desk,
        r#"const all = shown(), strays = document.querySelectorAll("b, i, img").length;
               type("<IMG equivalent");
               return [document.title, strays, all.slice(0, 3), shown()];"#,
    );
    assert_eq!(found, serde_json::json!(["different: <i>.aag against r.aag", 0, MARKUP[..3], [MARKUP[1]]]));
    let count = "import xml.etree.ElementTree as e; print(len(e.parse('cases.xml').findall('.//testcase')))";
    assert_eq!(desk.run(&format!("python3 -c \"{count}\"")).exits(0).stdout, "4\n");
}

#[test]
#[ignore = "needs chromium"]
fn any_of_a_hundred_thousand_points_can_be_found() {
    let desk = Desk::new();
    write_outputs(&desk, &numbered(100_000), |i| i == 77_777);
    desk.run("eclor prove g.bench r.bench --html page.html").exits(1);
    let script = r#"const [first, page] = [shown()[0], shown().length];
                        more.click();
                        const pages = shown().length;
                        type("z99999");
                        return [first, page, pages, shown()];"#;
    assert_eq!(in_browser(&desk, script), serde_json::json!(["z77777", 500, 1000, ["z99999"]]));
}

/// Two multiplexers behind one wrong gate, and a wrong gate of its own.
fn write_faulty_netlists(desk: &Desk) {
    for (file, fault) in
        [("golden.v", "XOR2 fault (.A(n), .B(c)"), ("revised.v", "MUX2 fault (.A(n), .B(c), .S(c)")]
    {
        let last = if file == "golden.v" { "&" } else { "|" };
        let text = format!(
            "module m (input a, b, c, d, output y, z, w);
             XOR2 before (.A(a), .B(b), .Y(n));
             {fault}, .Y(wrong));
             XOR2 first (.A(wrong), .B(d), .Y(y)), second (.A(wrong), .B(a), .Y(z));
             assign w = a {last} d;
             endmodule"
        );
        desk.write(file, text);
    }
}

#[test]
#[ignore = "needs chromium"]
fn the_page_leads_with_the_failures_and_draws_both_cones_with_their_values() {
    let desk = Desk::with("netlist");
    write_faulty_netlists(&desk);
    let line = "eclor prove golden.v revised.v --lib cells.lib --html page.html --json";
    let report = desk.run(line).exits(1).json();
    let script = r#"const all = (within, selector) => Array.from(within.querySelectorAll(selector));
        const box = (element) => element.getBoundingClientRect();
        const holds = (outer, inner) => inner.width > 0 && ["left", "top"].every((edge) => outer[edge] <= inner[edge] + 1)
            && ["right", "bottom"].every((edge) => outer[edge] >= inner[edge] - 1);
        const meet = (a, b) => a.left < b.right && b.left < a.right && a.top < b.bottom && b.top < a.bottom;
        const cells = all(document, ".schematic g").map((cell) => [cell, box(cell.querySelector("rect"))]);
        const tidy = cells.every(([cell, frame]) => holds(box(cell.closest("svg")), frame)
            && all(cell, "text").every((text) => holds(frame, box(text)))
            && cells.every(([other, its]) => other === cell || !meet(frame, its)));
        const groups = all(document, ".group");
        const drawn = all(groups[0], "svg").map((svg) => all(svg, "g title").map((title) => title.textContent));
        return [all(document, "h2")[0].textContent, groups.length, tidy, drawn];"#;
    let value = |input: &str| report["outputs"][0]["counterexample"][input].as_u64().unwrap();
    let [a, b, c] = ["a", "b", "c"].map(value);
    let cone = |cell: &str, output: u64| {
        let [n, wrong] = [format!("XOR2, before, n = {}", a ^ b), format!("{cell}, fault, wrong = {output}")];
        [format!("c = {c}"), format!("a = {a}"), format!("b = {b}"), n, wrong]
    };
    let cones = [cone("XOR2", a ^ b ^ c), cone("MUX2", a ^ b | c)];
    assert_eq!(in_browser(&desk, script), serde_json::json!(["Failures", 2, true, cones]));
}

#[test]
fn the_page_names_a_cure_that_was_proved() {
    let desk = Desk::with("netlist");
    desk.run("eclor prove golden.v revised.v --lib cells.lib --map registers.map --html page.html").exits(1);
    assert!(desk.text("page.html").contains("<dt>next</dt><dd>equivalent with --tie scan_enable=0</dd>"));
}

#[test]
fn prove_and_show_write_the_same_page() {
    let desk = Desk::with("different");
    desk.run(&format!("eclor prove {ADDERS} -o c --html proved.html")).exits(1);
    desk.run(&format!("eclor show c {ADDERS} --html shown.html")).exits(0);
    assert_eq!(desk.text("proved.html"), desk.text("shown.html"));
}

#[test]
fn junit() {
    let cases = |example, files| {
        let desk = Desk::with(example);
        desk.run(&format!("eclor show proof.cert {files} --junit cases.xml")).exits(0);
        desk.text("cases.xml")
    };
    assert_snapshot!(cases("different", ADDERS) + &cases("undecided", "golden.bench revised.blif"));
}
