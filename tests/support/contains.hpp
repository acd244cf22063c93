// EXPECT_TRUE(contains(message, {"line 2", "tol"})), which shows the text when it fails.
#pragma once

#include <gtest/gtest.h>

#include <initializer_list>
#include <string_view>

namespace keel::test {

inline testing::AssertionResult contains(std::string_view text,
                                         std::initializer_list<std::string_view> parts) {
  for (const std::string_view part : parts) {
    if (text.find(part) != std::string_view::npos) continue;
    return testing::AssertionFailure() << "no \"" << part << "\" in: " << text;
  }
  return testing::AssertionSuccess();
}

}  // namespace keel::test
