#include "ampl/names.hpp"

#include <algorithm>
#include <filesystem>
#include <stdexcept>
#include <string_view>

#include "core/utf8.hpp"

namespace keel::ampl {
namespace {

constexpr std::size_t kLongestName = 255;  // of keel_set_variable_names

std::vector<std::string> read_lines(const std::string& path, std::int64_t count, const char* what) {
  Source source = Source::from_file(path);
  std::string bytes(source.size(), '\0');
  std::string_view text(bytes.data(), source.read(bytes.data(), bytes.size()));
  text = text.substr(0, text.find_last_not_of(" \t\r\n") + 1);

  std::vector<std::string> lines;
  while (!text.empty() && std::ssize(lines) < count) {
    std::string_view line = text.substr(0, text.find('\n'));
    text.remove_prefix(std::min(line.size() + 1, text.size()));
    if (line.ends_with('\r')) line.remove_suffix(1);
    lines.emplace_back(printable(whole_characters(line, kLongestName)));
  }
  if (std::ssize(lines) < count) {
    throw std::runtime_error("it ends at line " + std::to_string(lines.size()) +
                             ", but the model's number of " + what + " is " +
                             std::to_string(count));
  }
  return lines;
}

Names read_names(const std::string& stub, std::initializer_list<const char*> extensions,
                 std::int64_t count, const char* what) {
  for (const char* extension : extensions) {
    const std::string path = stub + extension;
    std::error_code ignored;
    if (!std::filesystem::exists(path, ignored)) continue;
    try {
      return {read_lines(path, count, what), {}};
    } catch (const std::runtime_error& error) {
      return {{}, "the names in " + path + " are not used: " + error.what()};
    }
  }
  return {};
}

}  // namespace

Names read_variable_names(const NlFile& model) {
  return read_names(model.stub, {".col", ".COL", ".col.gz"}, model.n, "variables");
}

Names read_constraint_names(const NlFile& model) {
  return read_names(model.stub, {".row", ".ROW", ".row.gz"}, model.m, "constraints");
}

}  // namespace keel::ampl
