// One of the user's functions, with the pointer that goes with it.
#pragma once

namespace keel {

template <class Function>
struct Callback {
  Function function = nullptr;
  void* user = nullptr;

  explicit operator bool() const { return function != nullptr; }

  template <class... Arguments>
  auto operator()(Arguments... arguments) const {
    return function(arguments..., user);
  }
};

}  // namespace keel
