namespace Moho.Models;

internal static class VerticalSlowness
{
    /// <summary>The one-way delay per km of a layer above a faster refractor; NaN when the layer is the faster.</summary>
    public static double Of(double layerKmS, double refractorKmS) => Math.Sqrt(1 / (layerKmS * layerKmS) - 1 / (refractorKmS * refractorKmS));

    /// <summary>How far the critical ray travels sideways in crossing a km of that layer.</summary>
    public static double Offset(double layerKmS, double refractorKmS) => layerKmS / Math.Sqrt(refractorKmS * refractorKmS - layerKmS * layerKmS);
}
