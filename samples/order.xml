<?xml version="1.0" encoding="UTF-8"?>
<!-- Quotes, attribute order, references and empty tags all have one canonical spelling. -->
<order   xmlns:unused="urn:example:unused" xmlns='urn:example:orders' status='paid' Id="order-7">
  <item sku="T&#45;100"  price='4.50'><![CDATA[Tea & cake]]></item>
  <shipped/>
</order>
