using SkiaSharp;

namespace Moho.Figures.Drawing;

/// <summary>The embedded typeface, so that figures look the same on every machine.</summary>
internal static class Fonts
{
    /// <summary>From the middle of a line of digits down to its baseline, as a fraction of the size.</summary>
    public const double BaselineDrop = 0.36;

    private static readonly SKTypeface Regular = Load("regular.ttf"), Bold = Load("bold.ttf");

    public static SKFont Of(TextStyle style) => new(style.IsBold ? Bold : Regular, (float)style.Size) { Subpixel = true, LinearMetrics = true, Hinting = SKFontHinting.None };

    public static double Width(string text, TextStyle style)
    {
        using var font = Of(style);
        return font.MeasureText(Printable(text));
    }

    /// <summary>The text, cut with an ellipsis if it is wider than the room.</summary>
    public static string Fit(string text, TextStyle style, double room) =>
        Width(text, style) is var width && width > room ? text[..Math.Max(0, (int)(text.Length * room / width) - 2)] + "…" : text;

    /// <summary>Control characters and broken surrogates would make an SVG invalid.</summary>
    public static string Printable(string text) => string.Concat(text.EnumerateRunes().Select(rune => System.Text.Rune.IsControl(rune) || rune.Value is 0xFFFE or 0xFFFF ? " " : rune.ToString()));

    private static SKTypeface Load(string name)
    {
        using var stream = typeof(Fonts).Assembly.GetManifestResourceStream(name)!;
        using var data = SKData.Create(stream);
        return SKTypeface.FromData(data);
    }
}
