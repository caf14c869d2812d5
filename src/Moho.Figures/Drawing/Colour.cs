namespace Moho.Figures.Drawing;

internal readonly record struct Colour(byte Red, byte Green, byte Blue, byte Alpha = 255)
{
    public static Colour Of(uint rgb) => new((byte)(rgb >> 16), (byte)(rgb >> 8), (byte)rgb);

    public string Hex => $"#{Red:x2}{Green:x2}{Blue:x2}";

    /// <summary>The same colour with its opacity multiplied by a factor from 0 to 1.</summary>
    public Colour Faded(double opacity) => this with { Alpha = (byte)Math.Round(Alpha * Math.Clamp(opacity, 0, 1)) };

    public Colour Towards(Colour other, double fraction) =>
        new((byte)double.Lerp(Red, other.Red, fraction), (byte)double.Lerp(Green, other.Green, fraction), (byte)double.Lerp(Blue, other.Blue, fraction), Alpha);
}

/// <summary>Colours that stay apart for colour-blind readers, after Okabe and Ito.</summary>
internal static class Palette
{
    public static readonly Colour Ink = Colour.Of(0x1F2933), Muted = Colour.Of(0x6B7785), Grid = Colour.Of(0xE6E9ED), White = Colour.Of(0xFFFFFF), Water = Colour.Of(0xDCEEF9);
    public static readonly Colour Blue = Colour.Of(0x0072B2), Orange = Colour.Of(0xE69F00), Green = Colour.Of(0x009E73), Red = Colour.Of(0xD55E00), Purple = Colour.Of(0xCC79A7), Sky = Colour.Of(0x56B4E9);

    private static readonly Colour[] Cycle = [Blue, Orange, Green, Red, Purple, Sky, Colour.Of(0x332288), Colour.Of(0x999933), Colour.Of(0x882255), Muted];

    public static Colour Series(int index) => Cycle[index % Cycle.Length];

    /// <summary>Well-known phases have the same colour in every figure; others take theirs from their place in a list.</summary>
    public static Colour Phase(string? phase, int index = 0) => phase switch
    {
        null => Muted,
        "Pg" => Green,
        "P*" or "Pb" => Orange,
        "Pn" => Blue,
        "PmP" => Red,
        _ => Cycle[4 + index % (Cycle.Length - 4)],
    };
}
