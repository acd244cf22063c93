#include "core/option.hpp"

#include <algorithm>

namespace keel {
namespace {

template <class Value>
void store(std::vector<std::pair<const Option*, Value>>& values, const Option& option,
           Value value) {
  for (auto& [known, stored] : values) {
    if (known == &option) {
      stored = std::move(value);
      return;
    }
  }
  values.emplace_back(&option, std::move(value));
}

}  // namespace

double Options::operator[](const Option& option) const {
  for (const auto& [known, value] : values_) {
    if (known == &option) return value;
  }
  return option.initial;
}

bool Options::given(const Option& option) const {
  return std::ranges::any_of(values_, [&](const auto& entry) { return entry.first == &option; });
}

std::string_view Options::path(const Option& option) const {
  for (const auto& [known, value] : paths_) {
    if (known == &option) return value;
  }
  return {};
}

void Options::set(const Option& option, double value) { store(values_, option, value); }

void Options::set_path(const Option& option, std::string value) {
  store(paths_, option, std::move(value));
}

}  // namespace keel
