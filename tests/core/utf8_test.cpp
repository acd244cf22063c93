#include "core/utf8.hpp"

#include <gtest/gtest.h>

namespace keel {
namespace {

TEST(Utf8, PrintableCharactersOfEveryLengthAreKept) {
  const std::string text =
      " ~\xC2\xA0\xDF\xBF\xE0\xA0\x80\xED\x9F\xBF\xF0\x90\x80\x80\xF4\x8F\xBF\xBF";
  EXPECT_EQ(printable(text), text);
}

TEST(Utf8, EachByteOfAnythingElseBecomesAQuestionMark) {
  for (const std::string bad :
       {"\n", "\x7F", "\xC2\x80", "\xC2\x9F", "\x80", "\xC0\xAF", "\xE0\x9F\xBF", "\xED\xA0\x80",
        "\xF0\x8F\xBF\xBF", "\xF4\x90\x80\x80", "\xF8\x90\x80\x80", "\xE2\x82"}) {
    const std::string marks(bad.size(), '?');
    EXPECT_EQ(printable("a" + bad), "a" + marks);
    EXPECT_EQ(printable(bad + "z"), marks + "z");
  }
}

TEST(Utf8, ACutSplitsNoCharacter) {
  const std::string_view text = "a\xF0\x90\x80\x80z";
  const std::size_t kept[] = {0, 1, 1, 1, 1, 5, 6, 6};
  for (std::size_t bytes = 0; bytes < std::size(kept); ++bytes) {
    EXPECT_EQ(whole_characters(text, bytes), text.substr(0, kept[bytes]));
  }
}

}  // namespace
}  // namespace keel
