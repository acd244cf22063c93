#include "ampl/sol_file.hpp"

#include <algorithm>
#include <array>
#include <cerrno>
#include <charconv>
#include <cmath>
#include <cstdio>
#include <cstring>
#include <filesystem>
#include <memory>
#include <stdexcept>
#include <string_view>

#include "core/utf8.hpp"

namespace keel::ampl {
namespace {

// Numbers are written as the shortest text that reads back exactly, in any locale.
class TextFile {
 public:
  explicit TextFile(std::string path)
      : path_(std::move(path)), file_(std::fopen(path_.c_str(), "w"), &std::fclose) {
    if (!file_) fail(errno);
  }

  template <class... Parts>
  void line(const Parts&... parts) {
    (append(parts), ...);
    pending_ += '\n';
    if (pending_.size() >= kChunk) flush();
  }

  void flush() {
    const std::size_t written = std::fwrite(pending_.data(), 1, pending_.size(), file_.get());
    if (written != pending_.size() || std::fflush(file_.get()) != 0) discard();
    pending_.clear();
  }

 private:
  static constexpr std::size_t kChunk = 1 << 16;

  void append(std::string_view text) { pending_ += text; }

  template <class Number>
  requires std::is_arithmetic_v<Number>
  void append(Number value) {
    std::array<char, 32> text;
    pending_.append(text.data(), std::to_chars(text.begin(), text.end(), value).ptr);
  }

  [[noreturn]] void fail(int error) const {
    throw std::runtime_error("cannot write " + path_ + ": " + std::strerror(error));
  }

  // A reader could take the start of a file for a whole answer.
  [[noreturn]] void discard() {
    const int error = errno;
    file_.reset();
    std::error_code ignored;
    if (std::filesystem::is_regular_file(path_, ignored)) std::filesystem::remove(path_, ignored);
    fail(error);
  }

  std::string path_;
  std::unique_ptr<std::FILE, int (*)(std::FILE*)> file_;
  std::string pending_;
};

// An empty line ends the message. The AMPL Solver Library reads kPiece characters at a time, and
// would take the newline after a full piece for one, so such a line gets a trailing space.
void write_message(TextFile& file, std::string_view message) {
  constexpr std::size_t kPiece = 511;
  while (!message.empty()) {
    const std::string_view line = message.substr(0, message.find('\n'));
    file.line(printable(line), line.size() % kPiece == 0 ? " " : "");
    message.remove_prefix(std::min(line.size() + 1, message.size()));
  }
  file.line();
}

// Repeats the options of the .nl header. A second option of 3 announces a bound tolerance, which
// counts as two more options and follows the sizes.
void write_header(TextFile& file, const NlFile& model, const Point& point) {
  const std::vector<std::int64_t> usual = {1, 1, 0};
  const auto& options = model.options.size() < usual.size() ? usual : model.options;
  const bool has_tolerance = options[1] == 3;
  file.line("Options");
  file.line(options.size() + (has_tolerance ? 2 : 0));
  for (const std::int64_t option : options) file.line(option);
  file.line(model.m, "\n", point.duals.size(), "\n", model.n, "\n", point.x.size());
  if (has_tolerance) file.line(model.bound_tolerance);
}

void write_suffix_header(TextFile& file, const std::string& name, Suffix::Owner owner,
                         std::size_t count) {
  constexpr int kReal = 4;  // added to the code of the owner
  file.line("suffix ", kReal + static_cast<int>(owner), " ", count, " ", name.size() + 1, " 0 0");
  file.line(name);
}

void write_suffix(TextFile& file, const ResultSuffix& suffix) {
  if (suffix.values.empty()) return;
  write_suffix_header(file, suffix.name, suffix.owner, suffix.values.size());
  for (std::int64_t k = 0; k < std::ssize(suffix.values); ++k) {
    file.line(suffix.indices.empty() ? k : suffix.indices[k], " ", suffix.values[k] + 0.0);
  }
}

void write_suffix(TextFile& file, const BoundSuffix& suffix, const std::vector<double>& duals) {
  const auto count = std::count(suffix.finite.begin(), suffix.finite.end(), true);
  if ((count == 0 && !suffix.even_if_empty) || duals.empty()) return;
  for (const std::string& name : suffix.names) {
    write_suffix_header(file, name, Suffix::Owner::kVariables, count);
    for (std::size_t j = 0; j < duals.size(); ++j) {
      if (suffix.finite[j]) file.line(j, " ", duals[j] + 0.0);  // turns -0 into 0
    }
  }
}

}  // namespace

BoundSuffix::BoundSuffix(std::vector<std::string> names, const std::vector<double>& bounds)
    : names(std::move(names)), finite(bounds.size()) {
  for (std::size_t j = 0; j < bounds.size(); ++j) finite[j] = std::isfinite(bounds[j]);
}

void write_sol_file(const NlFile& model, const Answer& answer) {
  TextFile file(model.stub + ".sol");
  write_message(file, answer.message);
  write_header(file, model, answer.point);
  for (const double dual : answer.point.duals) file.line(dual);
  for (const double value : answer.point.x) file.line(value);
  file.line("objno 0 ", static_cast<int>(answer.result));
  // Pyomo's appsi_ipopt expects these two in this order.
  write_suffix(file, answer.upper, answer.point.upper_duals);
  write_suffix(file, answer.lower, answer.point.lower_duals);
  for (const ResultSuffix& suffix : answer.suffixes) write_suffix(file, suffix);
  file.flush();
}

}  // namespace keel::ampl
