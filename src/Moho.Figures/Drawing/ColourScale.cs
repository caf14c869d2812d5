namespace Moho.Figures.Drawing;

/// <summary>Maps values to colours, and labels the bar beside a panel.</summary>
internal sealed record ColourScale(string Label, double Min, double Max, IReadOnlyList<Colour> Stops)
{
    /// <summary>Dark purple to yellow, rising evenly in lightness.</summary>
    public static ColourScale Sequential(string label, double min, double max) => new(label, min, max, Of(0x440154, 0x46327E, 0x365C8D, 0x277F8E, 0x1FA187, 0x4AC16D, 0xA0DA39, 0xFDE725));

    /// <summary>Pale sand for slow rock to deep blue for fast.</summary>
    public static ColourScale Velocity(string label, double min, double max) => new(label, min, max, Of(0xFFF6D6, 0xF9D98A, 0xEFAE62, 0xD9825B, 0xB0607A, 0x75569B, 0x3A5A98, 0x1B3A63));

    /// <summary>Blue through white to red, for values of either sign.</summary>
    public static ColourScale Diverging(string label, double limit) => new(label, -limit, limit, Of(0x2166AC, 0x67A9CF, 0xD1E5F0, 0xFAFAFA, 0xFDDBC7, 0xEF8A62, 0xB2182B));

    /// <summary>White to black.</summary>
    public static ColourScale Grey(string label, double min, double max) => new(label, min, max, Of(0xFFFFFF, 0x000000));

    /// <summary>NaN is transparent.</summary>
    public Colour At(double value)
    {
        if (double.IsNaN(value))
        {
            return default;
        }

        var position = (Max > Min ? Math.Clamp((value - Min) / (Max - Min), 0, 1) : 0.5) * (Stops.Count - 1);
        var below = Math.Min((int)position, Stops.Count - 2);
        return Stops[below].Towards(Stops[below + 1], position - below);
    }

    private static Colour[] Of(params uint[] colours) => [.. colours.Select(Colour.Of)];
}
