namespace Moho.Rays.Flat;

/// <summary>What a ray of one horizontal slowness p gains in crossing flat layers. Its time is DelayS + p × OffsetKm.</summary>
/// <param name="Spread">The derivative of the offset by p, km²/s.</param>
internal readonly record struct RayStep(double OffsetKm, double DelayS, double Spread)
{
    public RayStep Plus(RayStep other, double times) => new(OffsetKm + times * other.OffsetKm, DelayS + times * other.DelayS, Spread + times * other.Spread);
}

/// <summary>A flat layer whose velocity is linear in depth: the one place where the ray integrals are written.</summary>
internal readonly record struct Slab(double ThicknessKm, double TopKmS, double BottomKmS)
{
    public Slab(double thicknessKm, double velocityKmS)
        : this(thicknessKm, velocityKmS, velocityKmS)
    {
    }

    public double FastestKmS => Math.Max(TopKmS, BottomKmS);

    public double GradientPerS => (BottomKmS - TopKmS) / ThicknessKm;

    /// <summary>The part between two depths below the top.</summary>
    public Slab Between(double fromKm, double toKm) => new(toKm - fromKm, VelocityAt(fromKm), VelocityAt(toKm));

    public double VelocityAt(double depthKm) => depthKm >= ThicknessKm ? BottomKmS : TopKmS + GradientPerS * depthKm;

    /// <summary>The offset alone of one crossing, which is all that aiming a ray needs.</summary>
    public double CrossingKm(double p) => p * ThicknessKm * (TopKmS + BottomKmS) / (Cosine(p, TopKmS) + Cosine(p, BottomKmS));

    /// <summary>One crossing. The textbook forms divide by the gradient; these are rearranged to stay exact as it vanishes.</summary>
    public RayStep Cross(double p)
    {
        double top = Cosine(p, TopKmS), bottom = Cosine(p, BottomKmS);
        var reach = ThicknessKm * (TopKmS + BottomKmS) / (top + bottom);
        if (TopKmS == BottomKmS || top + bottom == 0)
        {
            return new(p * reach, ThicknessKm * top / TopKmS, reach / (top * top));
        }

        var slowness = (1 + (TopKmS + BottomKmS) / (BottomKmS * top + TopKmS * bottom)) / (TopKmS * (1 + bottom));
        var y = (BottomKmS - TopKmS) * slowness;
        var logRatio = Math.Abs(y) < 1e-4 ? 1 - y * (0.5 - y / 3) : Math.Log(1 + y) / y;
        return new(p * reach, ThicknessKm * slowness * logRatio - p * p * reach, reach / (top * bottom));
    }

    /// <summary>From the top down to where the ray turns.</summary>
    public RayStep Turn(double p)
    {
        double top = Cosine(p, TopKmS), gradient = GradientPerS;
        return new(top / (p * gradient), (Math.Atanh(top) - top) / gradient, -1 / (p * p * gradient * top));
    }

    /// <summary>Of the ray's angle from the vertical; rounding error at grazing incidence counts as zero.</summary>
    public static double Cosine(double p, double velocityKmS) => 1 - p * p * velocityKmS * velocityKmS is > 1e-15 and var square ? Math.Sqrt(square) : 0;
}
