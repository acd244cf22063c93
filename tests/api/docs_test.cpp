// The pages that list what the library has are kept in step with it.
#include <filesystem>
#include <fstream>

#include "api/every_method.hpp"

namespace keel::test {
namespace {

constexpr std::string_view kMarker = "<!-- The rest of this page is generated. -->\n";

// A compiler cache may have made __FILE__ relative to the build folder, where this program lives.
std::filesystem::path page_path(const char* name) {
  const auto build = std::filesystem::read_symlink("/proc/self/exe").parent_path();
  return (build / __FILE__).parent_path() / "../../docs" / name;
}

std::string read_page(const char* name) {
  std::ostringstream text;
  text << std::ifstream(page_path(name)).rdbuf();
  return text.str();
}

std::string escape_bars(std::string_view text) {
  std::string out;
  for (const char c : text) out += c == '|' ? "\\|" : std::string(1, c);
  return out;
}

// The method whose name begins this option's, or "" for a common option.
std::string owner(keel_solver* scratch, std::string_view name) {
  for (std::size_t end = name.find('_'); end != name.npos; end = name.find('_', end + 1)) {
    std::string prefix(name.substr(0, end));
    if (keel_set_option(scratch, "method", prefix.c_str()) == KEEL_OK) return prefix;
  }
  return "";
}

std::string option_tables() {
  const Harness fresh(hs(1));
  const Harness scratch(hs(1));
  std::string tables;
  std::string section = "none";
  for (int k = 0; const char* name = keel_option_name(k); ++k) {
    if (const std::string method = owner(scratch.handle(), name); method != section) {
      section = method;
      tables += method.empty() ? "\n## Common options\n" : "\n## Options of `" + method + "`\n";
      tables += "\n| Option | Default | Takes | Meaning |\n| --- | --- | --- | --- |\n";
    }
    char initial[64] = "";
    char values[256] = "";
    EXPECT_EQ(keel_get_option(fresh.handle(), name, initial, sizeof initial), KEEL_OK) << name;
    EXPECT_EQ(keel_option_values(name, values, sizeof values), KEEL_OK) << name;
    EXPECT_EQ(keel_set_option(Harness(hs(1)).handle(), name, initial), KEEL_OK) << name;
    const std::string shown = *initial == '\0' ? "none" : std::string("`") + initial + "`";
    tables += std::string("| `") + name + "` | " + shown + " | " + values + " | " +
              escape_bars(keel_option_help(name)) + " |\n";
  }
  return tables;
}

TEST(Docs, TheOptionsPageIsCurrent) {
  const std::string page = read_page("options.md");
  ASSERT_TRUE(contains(page, {kMarker}));
  const std::string current = page.substr(0, page.find(kMarker) + kMarker.size()) + option_tables();
  if (std::getenv("KEEL_REFRESH_DOCS") != nullptr)
    std::ofstream(page_path("options.md")) << current;
  EXPECT_TRUE(read_page("options.md") == current)
      << "docs/options.md is stale. Run: KEEL_REFRESH_DOCS=1 build/test_api "
         "--gtest_filter='Docs.*'";
}

TEST(Docs, TroubleshootingCoversEveryStatus) {
  const std::string page = read_page("troubleshooting.md");
  for (int status = KEEL_ERROR_INTERNAL; status <= KEEL_STALLED; ++status) {
    std::string name = keel_status_name(status);
    for (char& c : name) c = static_cast<char>(std::toupper(c));
    EXPECT_NE(page.find("# `KEEL_" + name + "`"), std::string::npos) << name;
  }
}

}  // namespace
}  // namespace keel::test
