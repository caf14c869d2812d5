using System.Text.RegularExpressions;

namespace Moho.Workbench.Hosting;

/// <summary>The library's warnings, without their advice to use options that the page does not have.</summary>
internal static partial class Advice
{
    public static IEnumerable<string> ForPage(this IEnumerable<Warning> warnings) =>
        warnings.Select(warning => OtherOption().Replace(warning.Message, "")).Distinct();

    [GeneratedRegex(@",? or use --[a-z-]+(?=\.)| Use --[^.]+\.")]
    private static partial Regex OtherOption();
}
