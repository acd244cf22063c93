#include "analysis/report/html.hpp"

#include "core/text.hpp"

namespace keel::html {
namespace {

constexpr std::string_view kHead = R"(<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
<meta name="viewport" content="width=device-width, initial-scale=1">
<style>
:root { color-scheme: light dark; --ink: #1c2430; --soft: #5a6675; --rule: #dde2e8;
  --paper: #f4f6f8; --card: #fff; --blue: #1f6fb5; --orange: #c8620a; --green: #1d7a46;
  --red: #b3261e; }
@media (prefers-color-scheme: dark) { :root { --ink: #e4e8ee; --soft: #9aa6b5; --rule: #333c48;
  --paper: #14181e; --card: #1d232b; --blue: #6cb2ee; --orange: #f0a04b; --green: #62c78d;
  --red: #f2867e; } }
* { box-sizing: border-box; }
body { margin: 0; background: var(--paper); color: var(--ink);
  font: 14px/1.5 system-ui, sans-serif; overflow-wrap: anywhere; }
main { max-width: 1100px; margin: auto; padding: 16px; display: grid; gap: 14px;
  grid-template-columns: repeat(auto-fit, minmax(min(440px, 100%), 1fr)); }
header, section { background: var(--card); border: 1px solid var(--rule); border-radius: 8px;
  padding: 14px 18px; min-width: 0; }
header, #findings, #fit, #convergence { grid-column: 1 / -1; }
h1 { font-size: 26px; margin: 0; }
h2 { font-size: 17px; margin: 0 0 6px; }
h3 { font-size: 14px; margin: 10px 0 0; }
p, ul { margin: 4px 0; }
.good { color: var(--green); } .fair { color: var(--orange); } .bad { color: var(--red); }
.note, dt, th, figcaption { color: var(--soft); font-size: 13px; font-weight: normal; }
dl { display: flex; flex-wrap: wrap; gap: 6px 32px; margin: 10px 0 0; }
dd { margin: 0; font-size: 17px; }
table { width: 100%; border-collapse: collapse; margin-top: 6px; }
th, td { padding: 2px 0 2px 12px; text-align: right; border-bottom: 1px solid var(--rule);
  overflow-wrap: normal; }
th:first-child, td:first-child { padding-left: 0; text-align: left; overflow-wrap: anywhere; }
.figures { display: flex; flex-wrap: wrap; gap: 8px 24px; }
figure { flex: 1 1 380px; margin: 0; min-width: 0; }
#sparsity figure { flex: 1 1 180px; max-width: 260px; }
svg { display: block; overflow: visible; width: 100%; font-size: 12px; }
svg text { fill: var(--soft); }
.grid { stroke: var(--rule); fill: none; }
.frame { stroke: var(--soft); fill: none; }
.first { color: var(--blue); } .second { color: var(--orange); }
polyline { fill: none; stroke: currentColor; stroke-width: 2; stroke-linejoin: round; }
circle, .ink { fill: currentColor; }
</style>
)";

std::string row_of(const char* tag, const Texts& cells) {
  std::string out = "<tr>";
  for (const std::string& cell : cells) out += element(tag, cell);
  return out + "</tr>\n";
}

}  // namespace

std::string escape(std::string_view plain) {
  std::string out;
  for (const char c : plain) {
    const bool special = std::string_view("&<>\"'").find(c) != std::string_view::npos;
    out += special ? text("&#", int{c}, ";") : std::string(1, c);
  }
  return out;
}

std::string element(const char* tag, std::string_view plain, const char* style) {
  return text("<", tag, *style != '\0' ? text(" class=\"", style, "\"") : "", ">", escape(plain),
              "</", tag, ">");
}

std::string list(const Texts& items) {
  std::string out = "<ul>\n";
  for (const std::string& item : items) out += element("li", item) + "\n";
  return out + "</ul>\n";
}

std::string table(const Texts& headings, const std::vector<Texts>& rows) {
  std::string out = "<table>\n" + row_of("th", headings);
  for (const Texts& row : rows) out += row_of("td", row);
  return out + "</table>\n";
}

std::string section(const char* id, const char* title, const std::string& body) {
  return text("<section id=\"", id, "\">\n", element("h2", title), "\n", body, "</section>\n");
}

std::string page(std::string_view title, const std::string& body) {
  return text(kHead, element("title", title), "\n</head>\n<body>\n<main>\n", body,
              "</main>\n</body>\n</html>\n");
}

}  // namespace keel::html
