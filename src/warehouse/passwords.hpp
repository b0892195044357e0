#pragma once

#include <span>
#include <string>

namespace fabevo::warehouse {

/// Stars out whatever could be the password of a URL or of a connection string, well formed or not.
std::string without_password(std::string argument);

/// Stars out the passwords of those `arguments` that the message repeats.
std::string without_passwords(std::string message, std::span<const std::string> arguments);

/// Replaces every `secret` in the text.
std::string replace_all(std::string text, const std::string& secret, const std::string& stand_in);

}  // namespace fabevo::warehouse
