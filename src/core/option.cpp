#include "core/option.hpp"

namespace keel {

double Options::operator[](const Option& option) const {
  for (const auto& [known, value] : values_) {
    if (known == &option) return value;
  }
  return option.initial;
}

void Options::set(const Option& option, double value) {
  for (auto& [known, stored] : values_) {
    if (known == &option) {
      stored = value;
      return;
    }
  }
  values_.emplace_back(&option, value);
}

}  // namespace keel
