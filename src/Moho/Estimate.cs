using System.Globalization;

namespace Moho;

/// <summary>A value with its standard error. The error is null when the data cannot give one.</summary>
public readonly record struct Estimate(double Value, double? StandardError)
{
    /// <summary>The same quantity in another unit.</summary>
    public Estimate Scaled(double factor) => new(Value * factor, StandardError * Math.Abs(factor));

    /// <summary>One over the value, with the error carried to first order: slowness to velocity.</summary>
    public Estimate Reciprocal() => new(1 / Value, StandardError / (Value * Value));

    /// <summary>Shows only the digits that the error supports: "8.05 ± 0.04".</summary>
    public override string ToString()
    {
        if (StandardError is not { } error || !double.IsFinite(error) || error <= 0)
        {
            return Value.ToString("G4", CultureInfo.InvariantCulture) is var text && text.Contains('E', StringComparison.Ordinal)
                ? Value.ToString("0.######", CultureInfo.InvariantCulture)
                : text;
        }

        // One significant digit of error, or two when the first is a 1 or 2.
        return ToString(Math.Clamp(-(int)Math.Floor(Math.Log10(error / 3)), 0, 6));
    }

    public string ToString(int decimals)
    {
        var format = $"F{decimals}";
        var value = Value.ToString(format, CultureInfo.InvariantCulture);
        return StandardError is { } error && double.IsFinite(error) ? $"{value} ± {error.ToString(format, CultureInfo.InvariantCulture)}" : value;
    }
}
