// Any bytes, as an options file and as the value of each option.
#include <algorithm>
#include <cstdint>

#include "core/common_options.hpp"
#include "core/options_file.hpp"
#include "core/status.hpp"
#include "fuzz/require.hpp"

namespace keel::test {
namespace {

constexpr OptionTable kCatalog[] = {option::kCommon};

void check_refusal(const Error& error, std::size_t longest) {
  const std::string_view message = error.what();
  require(error.code() == KEEL_ERROR_OPTION, "a refusal is KEEL_ERROR_OPTION");
  const auto printable = [](char c) { return (c >= ' ' && c <= '~') || c == '\n'; };
  require(message.size() < longest && std::ranges::all_of(message, printable),
          "a message is short and printable", error.what());
}

void check_value(const Option& option, double value) {
  if (option.kind == Option::Kind::kPath) return;
  require(parse_option(option, format_option(option, value)) == value,
          "a stored value is one the option takes", option.name);
}

void read_as_file(std::string_view bytes) {
  Options options;
  try {
    read_options_text(kCatalog, bytes, options);
  } catch (const Error& error) {
    check_refusal(error, 3700);  // a list of bad lines
    for (const Option& option : option::kCommon) {
      require(options[option] == option.initial, "a bad file changes nothing", option.name);
    }
  }
  for (const Option& option : option::kCommon) check_value(option, options[option]);
}

void read_as_value(const Option& option, std::string_view bytes) {
  double value = option.initial;
  try {
    value = parse_option(option, bytes);
  } catch (const Error& error) {
    check_refusal(error, 600);
  }
  check_value(option, value);
}

}  // namespace
}  // namespace keel::test

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  const std::string_view bytes(reinterpret_cast<const char*>(data), size);
  keel::test::read_as_file(bytes);
  const auto& table = keel::option::kCommon;
  if (size > 0) keel::test::read_as_value(table[data[0] % std::size(table)], bytes.substr(1));
  return 0;
}
