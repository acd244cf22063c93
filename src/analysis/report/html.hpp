// Pieces of an HTML page. Every function here but section() takes plain text and escapes it, so a
// name from the user can never become markup.
#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace keel::html {

using Texts = std::vector<std::string>;

std::string escape(std::string_view plain);

// <tag class="style">plain</tag>
std::string element(const char* tag, std::string_view plain, const char* style = "");

std::string list(const Texts& items);

// The first column holds names, and the others numbers.
std::string table(const Texts& headings, const std::vector<Texts>& rows);

// `body` is markup.
std::string section(const char* id, const char* title, const std::string& body);

// A whole document around the markup `body`, with its style sheet. It loads and runs nothing.
std::string page(std::string_view title, const std::string& body);

}  // namespace keel::html
