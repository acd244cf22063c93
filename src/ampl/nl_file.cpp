#include "ampl/nl_file.hpp"

#include <algorithm>
#include <cctype>
#include <filesystem>
#include <stdexcept>

#include "ampl/reader/header.hpp"
#include "ampl/reader/scanner.hpp"
#include "ampl/reader/segments.hpp"

namespace keel::ampl {
namespace {

// `extension` is in lower case, and matches in any case.
std::string_view without_extension(std::string_view path, std::string_view extension) {
  if (path.size() <= extension.size()) return path;
  const std::size_t length = path.size() - extension.size();
  const auto lower = [](unsigned char c) { return std::tolower(c); };
  return std::ranges::equal(path.substr(length), extension, {}, lower) ? path.substr(0, length)
                                                                       : path;
}

// AMPL passes a stub, so that comes first: the folder may hold another file of the same name.
std::string find_model(const std::string& path) {
  for (const char* extension : {".nl", "", ".nl.gz", ".NL", ".gz"}) {
    std::error_code ignored;
    const auto status = std::filesystem::status(path + extension, ignored);
    if (exists(status) && !is_directory(status)) return path + extension;
  }
  return path;
}

std::string refusal_from_header(const Header& header) {
  if (header.logical_constraints > 0) {
    return "the model has logical constraints; use a solver that takes them";
  }
  return {};
}

bool marks_ordered_sets(const Suffix& suffix) {
  return suffix.owner == Suffix::Owner::kVariables &&
         (suffix.name == "sosno" || suffix.name == "sos");
}

}  // namespace

std::vector<double> NlFile::suffix(Suffix::Owner owner, std::string_view name) const {
  std::vector<double> values;
  for (const Suffix& given : suffixes) {
    if (given.owner != owner || given.name != name) continue;
    values.resize(given.size);
    for (const auto& [index, value] : given.entries) values[index] = value;
  }
  return values;
}

NlFile read_nl(Source source) {
  Scanner scanner(std::move(source));
  Header header = read_header(scanner);
  NlFile model;
  model.n = header.variables;
  model.m = header.constraints;
  model.options = header.options;
  model.bound_tolerance = header.bound_tolerance;
  model.integer_variables = std::move(header.integer_variables);
  model.refusal = refusal_from_header(header);
  if (!model.refusal.empty()) return model;

  read_segments(scanner, header, model);
  if (std::ranges::any_of(model.suffixes, marks_ordered_sets)) {
    model.refusal = "the model has special ordered sets; use a mixed-integer solver";
  }
  return model;
}

NlFile read_nl_file(const std::string& path) {
  const std::string found = find_model(path);
  try {
    NlFile model = read_nl(Source::from_file(found));
    model.stub = without_extension(without_extension(found, ".gz"), ".nl");
    return model;
  } catch (const std::bad_alloc&) {
    throw std::runtime_error("cannot read " + found + ": there is not enough memory");
  } catch (const std::exception& error) {
    throw std::runtime_error("cannot read " + found + ": " + error.what());
  }
}

}  // namespace keel::ampl
