using System.Globalization;

namespace Moho.Figures.Plotting;

/// <summary>An axis. Limits that are not given follow the data, with a margin.</summary>
internal sealed record Axis(string Label)
{
    public double? Min { get; init; }

    public double? Max { get; init; }

    /// <summary>Values grow down or to the left, as depth does.</summary>
    public bool IsReversed { get; init; }

    public bool IsLogarithmic { get; init; }

    /// <summary>Multiplies values for display only: 1000 shows km as m, or s as ms; a negative one shows depth as height.</summary>
    public double DisplayFactor { get; init; } = 1;

    /// <summary>Labels at chosen positions, in place of round numbers.</summary>
    public IReadOnlyList<(double Value, string Label)>? Ticks { get; init; }

    /// <summary>A distance axis in km, shown in metres for a near-surface survey.</summary>
    public static Axis Distance(string name, bool isNearSurface = false) => new($"{name} ({(isNearSurface ? "m" : "km")})") { DisplayFactor = isNearSurface ? 1000 : 1 };

    public static Axis Depth(bool isNearSurface = false, string name = "Depth") => Distance(name, isNearSurface) with { IsReversed = true };

    /// <summary>A time axis in seconds, shown in milliseconds for a near-surface survey.</summary>
    public static Axis Time(string name, bool isNearSurface = false) => new($"{name} ({(isNearSurface ? "ms" : "s")})") { DisplayFactor = isNearSurface ? 1000 : 1 };

    /// <summary>A step of 1, 2 or 5 times a power of ten that cuts a span into about this many parts.</summary>
    public static double RoundStep(double span, double parts)
    {
        var rough = span / Math.Max(parts, 1);
        var power = Math.Pow(10, Math.Floor(Math.Log10(rough)));
        return power * (rough / power) switch { < 1.5 => 1, < 3.5 => 2, < 7.5 => 5, _ => 10 };
    }

    /// <summary>The value as it is laid out evenly on the page.</summary>
    public double Straighten(double value) => IsLogarithmic ? value > 0 ? Math.Log10(value) : double.NaN : value;

    /// <summary>The straightened limits for data that span the given straightened range.</summary>
    public (double Low, double High) Limits(double dataLow, double dataHigh, double margin)
    {
        (dataLow, dataHigh) = dataLow <= dataHigh ? (dataLow, dataHigh) : (0, 1);
        double low = Min is { } min ? Straighten(min) : double.NaN, high = Max is { } max ? Straighten(max) : double.NaN;
        var room = margin * ((double.IsFinite(high) ? high : dataHigh) - (double.IsFinite(low) ? low : dataLow));
        (low, high) = (double.IsFinite(low) ? low : dataLow - room, double.IsFinite(high) ? high : dataHigh + room);
        var spread = Math.Max(Math.Abs(low) * 0.05, low == 0 ? 1 : 0);
        return high - low > 1e-9 * Math.Abs(low) ? (low, high) : (low - spread, low + spread);
    }

    public IReadOnlyList<(double Value, string Label)> TicksBetween(double low, double high, double count)
    {
        if (Ticks is not null)
        {
            return [.. Ticks.Where(tick => Straighten(tick.Value) >= low && Straighten(tick.Value) <= high)];
        }

        if (IsLogarithmic && high - low > 0.7)
        {
            double[] multiples = high - low > count / 2.5 ? [1] : [1, 2, 5];
            var stride = (int)Math.Ceiling((high - low) / count);
            return [.. Enumerable.Range((int)Math.Floor(low), (int)(high - low) + 2).Where(power => power % stride == 0).SelectMany(power => multiples.Select(m => m * Math.Pow(10, power)))
                .Where(value => Straighten(value) >= low - 1e-9 && Straighten(value) <= high + 1e-9).Select(value => (value, Format(value * DisplayFactor, "G4")))];
        }

        (low, high) = IsLogarithmic ? (Math.Pow(10, low), Math.Pow(10, high)) : (low, high);
        (low, high) = DisplayFactor < 0 ? (high, low) : (low, high);
        var step = RoundStep((high - low) * DisplayFactor, count);
        var format = step is < 1e-5 or >= 1e7 ? "0.###e0" : $"F{Math.Max(0, -(int)Math.Floor(Math.Log10(step) + 1e-9))}";
        var first = Math.Ceiling(low * DisplayFactor / step - 1e-9);
        return [.. Enumerable.Range(0, 100).Select(i => (first + i) * step).TakeWhile(shown => shown <= high * DisplayFactor + 1e-9 * step).Select(shown => (shown / DisplayFactor, Format(shown, format)))];
    }

    private static string Format(double value, string format) => (value + 0.0).ToString(format, CultureInfo.InvariantCulture).Replace('-', '−');
}
